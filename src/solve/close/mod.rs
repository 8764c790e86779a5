//! Closing: a blossom search adds odd-set prices where vertex prices cannot prove ε. `docs/closing.md` explains it.
//!
//! ```text
//! core ─► deal ─► search ─► check ─► publish ─► proof
//!          ▲   (components) (all edges)  │
//!          └────── uncovered edges ──────┘
//! ```

mod desk;
mod part;
mod scan;
mod split;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use super::run::Run;
use super::settings::Stage;
use super::site::Site;
use crate::Error;
use crate::runtime::{Block, Epochs, Gather, Lane, Letter, Steps};
use desk::Desk;
use part::{Aim, Part};

/// The branches of the dataflow that close the gap.
pub struct Closing {
    /// Gathers the core at the leads, for searches with this aim.
    gather: Lane<Aim, Letter>,
    /// Gives the parts of the core.
    deal: Lane<(), Letter>,
    /// Tells whether any worker is still searching. It also carries requests to stop.
    poll: Lane<bool, bool>,
    /// Takes each worker's searched parts, checks their prices on all edges, and publishes what they prove.
    /// Gives how many edges were uncovered.
    check: Lane<Letter, usize>,
}

impl Closing {
    pub fn new(scope: Epochs<'_>, site: &Rc<Site>) -> Self {
        let (desk, post) = (Rc::new(RefCell::new(Desk::default())), &site.post);
        let handles = || (site.clone(), desk.clone());
        let gather = Lane::new(scope, |aims| {
            let (worker, (lead, desk)) = (site.clone(), handles());
            let pick = move |aim: Aim| {
                let mut letter = scan::tightest(&worker, aim.picks());
                letter.0.push(Block::of(aim));
                worker.post.to_leads(letter)
            };
            aims.send("core", pick).replicate("gather", post, move |letters| {
                desk.replace(Desk::open(&lead, &letters, letters[0].value(letters[0].0.len() - 1)));
                Letter::default()
            })
        });
        let deal = Lane::new(scope, |rounds| {
            let (worker, (lead, desk)) = (site.clone(), handles());
            rounds
                .send("ready", move |()| worker.post.to_leads(Letter::default()))
                .replicate("deal", post, move |_| desk.borrow_mut().deal(&lead))
        });
        let poll = Lane::new(scope, |busy| {
            let worker = post.clone();
            busy.send("busy", move |busy| worker.to_all([Block::of(u8::from(busy))].into())).gather(
                "poll",
                post,
                |letters| letters.iter().any(|letter| letter.value::<u8>(0) != 0),
            )
        });
        let check = Lane::new(scope, |searched| {
            let (worker, checker, (drafter, drafts), (lead, desk)) = (post.clone(), site.clone(), handles(), handles());
            searched
                .send("searched", move |parts| worker.to_leads(parts))
                .replicate("draft", post, move |letters| drafts.borrow_mut().draft(&drafter, &letters))
                .send("check", move |_| checker.post.to_leads(Letter::of(scan::uncovered(&checker))))
                .replicate("publish", post, move |letters| desk.borrow_mut().publish(&lead, &letters))
                .then("uncovered", |letter| letter.value(0))
        });
        Self { gather, deal, poll, check }
    }

    /// Runs `Stage::Close` rounds until `run.is_over()`. The leads keep the best matching and its weight, and the best
    /// certificate that was checked on all edges and its bound, in `site.vertices`.
    pub fn close(&mut self, run: &mut Run<'_>) -> Result<(), Error> {
        let mut aim = Aim::new(run.settings.epsilon, run.site.facts, run.weight());
        run.worker.run(&mut self.gather, aim)?;
        while !run.is_over() {
            let parts = run.worker.run(&mut self.deal, ())?;
            let searched = self.search(run, &parts, aim)?;
            let uncovered = run.round(Stage::Close, &mut self.check, searched)?;
            if uncovered == 0 && aim.is_utmost() && !run.is_over() {
                return Err(Error::Failed("internal error: the blossom search ended without a proof".into()));
            }
            aim = aim.next(uncovered);
        }
        Ok(())
    }

    /// Searches this worker's parts. Between passes all workers poll each other, so that any can ask them to stop.
    fn search(&mut self, run: &mut Run<'_>, parts: &Letter, aim: Aim) -> Result<Letter, Error> {
        let (site, mut searched, mut polled) = (run.site.clone(), Letter::default(), Ok(true));
        let mut held = 0;
        for part in Part::dealt_to(site.post.index, parts) {
            held += part.edges.len() as u64;
            let mut go_on = || {
                polled = run.worker.run(&mut self.poll, true);
                polled.is_ok() && !site.post.stopping()
            };
            site.count_scanned(part.search(site.facts.scale, aim, &mut go_on, &mut searched) as usize);
            polled.clone()?;
        }
        site.gathered.set(site.gathered.get().max(held));
        while run.worker.run(&mut self.poll, false)? {}
        Ok(searched)
    }
}
