//! The dataflow of a solve. It is built once, and each round is an epoch of one of its branches.

use std::rc::Rc;

use super::gain::{self, Gain};
use super::layered::augment;
use super::merge::merge;
use super::price::{self, Prove, Sweep};
use super::sides::sides;
use super::site::Site;
use super::tight::{self, Tight};
use super::{choices, fill, squares};
use crate::oracle::Oracle;
use crate::runtime::{Epochs, Lane, Letter};

/// The branches that bound the optimum.
pub struct Pricing {
    pub sweep: Lane<Sweep, f64>,
    pub prove: Lane<Prove, Letter>,
}

impl Pricing {
    pub fn new(scope: Epochs<'_>, site: &Rc<Site>) -> Self {
        Self {
            sweep: Lane::new(scope, |sweeps| price::sweep(sweeps, site)),
            prove: Lane::new(scope, |proofs| price::prove(proofs, site)),
        }
    }
}

/// The branches that improve the matching. Each tells whether it found anything.
pub struct Augmenting {
    pub choices: Lane<(), bool>,
    pub tight: Lane<Tight, bool>,
    pub gain: Lane<Gain, bool>,
    pub squares: Lane<(), bool>,
    pub fill: Lane<u64, bool>,
}

impl Augmenting {
    pub fn new(scope: Epochs<'_>, site: &Rc<Site>, oracle: &dyn Oracle) -> Self {
        Self {
            choices: Lane::new(scope, |rounds| merge(choices::mutual(rounds, site), site)),
            tight: Lane::new(scope, |rounds| augment(tight::layered(sides(rounds, site), site), site, oracle)),
            gain: Lane::new(scope, |rounds| augment(gain::layered(rounds, site), site, oracle)),
            squares: Lane::new(scope, |rounds| merge(squares::squares(rounds, site), site)),
            fill: Lane::new(scope, |rounds| merge(fill::offers(rounds, site), site)),
        }
    }
}
