//! Closing: a blossom search adds odd-set prices where vertex prices cannot prove ε.

use std::rc::Rc;

use super::run::Run;
use super::site::Site;
use crate::Error;
use crate::cluster::Epochs;

/// The branches of the dataflow that close the gap.
pub struct Closing;

impl Closing {
    pub fn new(_scope: Epochs<'_>, _site: &Rc<Site>) -> Self {
        Self
    }

    /// Runs `Stage::Close` rounds until `run.is_over()`. The leads keep the best matching and its weight, and the best
    /// certificate that was checked on all edges and its bound, in `site.vertices`.
    pub fn close(&mut self, _run: &mut Run<'_>) -> Result<(), Error> {
        Err(Error::Options("the rounds stalled, and closing is not available yet; pass --rounds-only".into()))
    }
}
