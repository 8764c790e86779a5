//! What a caller asks to have checked, and the ways to check it.

use std::fmt::{self, Display};

use super::audit::Audit;
use super::capacities::CapacityAudit;
use super::certificate::Bounds;
use super::exact::ExactBound;
use super::held::HeldGraph;
use super::judge::TOLERANCE;
use super::named::NamedVertices;
use super::pairs::PairSource;
use super::verdict::{Finding, NoFinding, Verdict};
use crate::error::{Error, ErrorKind, Message, Setting, message};
use crate::graph::{Capacities, Label, Objective, Parallel, Vertex};
use crate::io::{self, Input, ListedPair, Loaded, ReadOptions, Scan, Share};
use crate::matching::Matching;
use crate::runtime::WorkerPool;
use crate::solve::{Settings, solve, solve_pairs};
use crate::space::{AllPairs, check_distances};

/// Without a certificate, the solver is first asked for a bound this close to the optimum.
const FIRST_EPSILON: f64 = 0.001;

/// A matching to be checked, perhaps with a certificate and with the gap that it is to prove.
///
/// Without a certificate the solver is run for a bound, so the finding is then only as sure as the solver is.
#[must_use]
pub struct Claim {
    matching: PairSource,
    certificate: Option<Input>,
    objective: Objective,
    perfect: bool,
    pub(crate) capacity: [u32; 2],
    epsilon: Option<f64>,
    workers: usize,
    parallel: Option<Parallel>,
}

impl Claim {
    /// The claim that one file or reader holds a matching: a pair a line, with or without its weight.
    pub fn from_input(matching: impl Into<Input>) -> Self {
        Self::new(PairSource::Input(matching.into()))
    }

    /// The claim that `pairs` are a matching. A weight is an `f64`, or `None` if it is not claimed.
    ///
    /// Ids are compared as they print. In a two-sided graph the id from the first side comes first. A refutation calls
    /// these pairs "the matching", and gives a pair's place among them, from 1, as its line.
    pub fn from_pairs(pairs: &[(impl Display, impl Display, impl Copy + Into<Option<f64>>)]) -> Self {
        let listed = (1..).zip(pairs).map(|(line, (u, v, weight))| ListedPair {
            u: Label::printed(u),
            v: Label::printed(v),
            weight: (*weight).into(),
            line,
            may_be_header: false,
        });
        Self::new(PairSource::Listed(listed.collect()))
    }

    fn new(matching: PairSource) -> Self {
        Self {
            matching,
            certificate: None,
            objective: Objective::MaxWeight,
            perfect: false,
            capacity: [1; 2],
            epsilon: None,
            workers: WorkerPool::cores(),
            parallel: None,
        }
    }

    /// Adds the certificate in this file or reader.
    pub fn certificate_from(self, certificate: impl Into<Input>) -> Self {
        Self { certificate: Some(certificate.into()), ..self }
    }

    /// Sets which matching is the best. If that counts pairs, the claim is that these are the most, and ε is 0 unless
    /// it is set. Files are read for this objective, whatever [`ReadOptions::objective`] says.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Claims that the matching is [perfect](crate::Options::perfect). The graph is then held in memory.
    pub fn perfect(self, perfect: bool) -> Self {
        Self { perfect, ..self }
    }

    /// Sets the usual [capacities](crate::Options::capacity). The graph is then held in memory.
    pub fn capacity(self, first: u32, second: u32) -> Self {
        Self { capacity: [first, second], ..self }
    }

    /// The same claim about a graph whose edges may be distances, which are minimised unasked.
    pub(crate) fn about(self, has_distances: bool) -> Self {
        if has_distances && self.objective == Objective::MaxWeight { self.objective(Objective::Minimize) } else { self }
    }

    /// The objective that the claim is judged by.
    pub(crate) fn judged_by(&self) -> Objective {
        self.objective.given_perfect(self.perfect)
    }

    /// Claims that the total is within this share of the best possible. It must be from 0 to under 1.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }

    /// Sets how many threads read and solve. The default is all cores.
    pub fn workers(self, workers: usize) -> Self {
        Self { workers, ..self }
    }

    /// Sets what a repeated pair weighs in a graph that was built in memory. The default is the heaviest listing.
    ///
    /// A graph that is read follows [`ReadOptions::parallel`], which this must not contradict.
    pub fn parallel(self, parallel: Parallel) -> Self {
        Self { parallel: Some(parallel), ..self }
    }

    /// Checks the claim against the graph that `graph` holds.
    ///
    /// With a certificate that takes one pass over the edges, O(m log n) time and O(n) memory, unless repeated pairs are
    /// to be summed.
    ///
    /// ```
    /// use augmatch::io::{Input, ReadOptions};
    /// use augmatch::verify::{Claim, Verdict};
    ///
    /// let graph = Input::from_reader("graph", "a b 3\nb c 4\n".as_bytes());
    /// let claim = Claim::from_input(Input::from_reader("pairs", "a b\nb c\n".as_bytes()));
    /// let Verdict::Refuted(why) = claim.check(graph, &ReadOptions::default())? else { panic!() };
    /// assert_eq!(why.to_string(), "pairs, line 2: b is matched twice, here and on line 1");
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the check cannot be made, as when a file is missing or the graph is malformed.
    pub fn check(self, graph: impl Into<Input>, options: &ReadOptions) -> Result<Verdict, Error> {
        self.check_with_notes(graph, options).map(|(verdict, _)| verdict)
    }

    /// Like [`check`](Self::check), and also gives the reader's notes on the graph. A verdict is only as sure as the
    /// reading, so show those that are [doubts](Message::is_doubt).
    ///
    /// # Errors
    /// As for [`check`](Self::check).
    pub fn check_with_notes(
        self,
        graph: impl Into<Input>,
        options: &ReadOptions,
    ) -> Result<(Verdict, Vec<Message>), Error> {
        self.check_input(graph.into(), options)
    }

    fn check_input(self, graph: Input, options: &ReadOptions) -> Result<(Verdict, Vec<Message>), Error> {
        let parallel = self.rule_for(Some(options.parallel))?;
        let options = &ReadOptions { objective: self.judged_by(), ..options.clone() };
        let name = graph.names().into_iter().next().unwrap_or_default();
        let scan = Scan::open(graph, options)?;
        let needs_all_ids = self.perfect || self.capacity != [1; 2] || options.capacities.is_some();
        if self.certificate.is_some() && parallel == Parallel::Max && !needs_all_ids && scan.has_edges() {
            let mut notes = scan.first_notes();
            let verdict = self.in_one_pass(scan, &mut notes).map(Verdict::Valid).or_else(NoFinding::into_verdict)?;
            return Ok((verdict, notes));
        }
        let Loaded { ids, blocks, all_pairs, tally } = io::load(scan, Share::WHOLE, self.workers)?;
        let first_column = ids.first_column();
        let unnamed = tally.unnamed(&ids);
        let (listed, capacity_notes) = io::read_capacities(&ids, tally.has_whole_ids, options)?;
        let order = all_pairs.as_ref().and_then(AllPairs::order);
        let capacities =
            Capacities { usual: self.capacity, listed: &listed }.of_vertices(ids.len(), first_column, order)?;
        let mut graph = HeldGraph::new(name, ids.into_list(), first_column, blocks.into(), parallel);
        graph.unnamed = unnamed;
        graph.capacities = capacities;
        graph.usual_capacities = self.capacity;
        graph.all_pairs = all_pairs.as_ref();
        graph.whole_ids = tally.has_whole_ids;
        let claim = self.about(tally.has_distances);
        check_distances(tally.has_distances, claim.judged_by())?;
        Ok((claim.check_held(&graph)?, [tally.notes(), capacity_notes].concat()))
    }

    /// Refuses settings that make no sense, and gives the rule for repeated pairs. `read_under` is the reader's rule.
    pub(crate) fn rule_for(&self, read_under: Option<Parallel>) -> Result<Parallel, Error> {
        Settings { epsilon: self.epsilon.unwrap_or(0.0), ..Settings::default() }.check()?;
        if self.parallel.zip(read_under).is_some_and(|(own, readers)| own != readers) {
            let cause = message!["the claim and the reader were given different rules for ", Setting::Parallel];
            return Err(Error::new(ErrorKind::InvalidOption, cause));
        }
        Ok(read_under.or(self.parallel).unwrap_or_default())
    }

    pub(crate) fn check_held(self, graph: &HeldGraph<'_>) -> Result<Verdict, Error> {
        self.in_memory(graph).map(Verdict::Valid).or_else(NoFinding::into_verdict)
    }

    fn in_one_pass(self, scan: Scan<'_>, notes: &mut Vec<Message>) -> Result<Finding, NoFinding> {
        let named = NamedVertices::new(scan.is_two_sided(), scan.has_whole_ids());
        let objective = self.judged_by();
        let mut audit = Audit::new(self.matching, self.certificate, objective, named)?;
        audit.scan(scan, notes)?;
        audit.seen.finding(&audit.gains(), audit.certified_bounds().expect("the claim has a certificate"), self.epsilon)
    }

    fn in_memory(self, graph: &HeldGraph<'_>) -> Result<Finding, NoFinding> {
        let objective = self.judged_by();
        let (gains, seen, certified) = match &graph.capacities {
            Some(capacities) => {
                let mut audit = CapacityAudit::new(graph, capacities, objective)?;
                let gains = audit.check_pairs(self.matching, self.perfect)?;
                (gains, audit.seen, self.certificate.map(|input| audit.bounds(input, self.workers)).transpose()?)
            }
            None => {
                let named = NamedVertices::new(graph.is_two_sided(), graph.whole_ids);
                let mut audit = Audit::new(self.matching, self.certificate, objective, named)?;
                audit.sweep(graph, self.workers)?;
                if self.perfect {
                    audit.check_perfect(graph)?;
                }
                (audit.gains(), audit.seen, audit.certified_bounds())
            }
        };
        if let Some(bounds) = certified {
            return seen.finding(&gains, bounds, self.epsilon);
        }
        let first_epsilon = if objective.counts_pairs() { 0.0 } else { FIRST_EPSILON };
        let (bounds, rival_weight) = solver_bounds(graph, objective, first_epsilon, self.workers)?;
        let finding = seen.finding(&gains, bounds, self.epsilon)?;
        let is_beaten = finding.weight < (1.0 - self.epsilon.unwrap_or(0.0) - 2.0 * TOLERANCE) * rival_weight;
        if finding.proven || is_beaten || first_epsilon == 0.0 {
            return Ok(finding);
        }
        // Only the optimum itself settles a claim that falls between the solver's matching and its bound.
        let (bounds, _) = solver_bounds(graph, objective, 0.0, self.workers)?;
        seen.finding(&gains, bounds, self.epsilon)
    }
}

impl fmt::Debug for Claim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Claim")
            .field("certificate", &self.certificate)
            .field("epsilon", &self.epsilon)
            .finish_non_exhaustive()
    }
}

/// The bounds that the solver proves within `epsilon`, and the weight of its matching.
fn solver_bounds(
    graph: &HeldGraph<'_>,
    objective: Objective,
    epsilon: f64,
    workers: usize,
) -> Result<(Bounds, f64), Error> {
    let first_column = graph.first_column.map(|first| first as Vertex);
    let settings = Settings {
        objective,
        first_column,
        capacities: graph.capacities.clone(),
        epsilon,
        may_skip_rounds: true,
        ..Settings::default()
    };
    let outcome = match graph.all_pairs {
        None => solve(graph.vertex_count(), graph.useful_blocks(objective), workers, &settings)?,
        Some(pairs) => solve_pairs(WorkerPool::local(workers)?, Matching::new(graph.vertex_count()), pairs, &settings)?,
    };
    let proof = outcome.proof();
    let total = ExactBound { units: proof.bound().unsigned_abs(), exponent: proof.scale.exponent };
    let shift = outcome.pairs_proof.map_or(0, |pairs| pairs.shift);
    Ok((Bounds { total, shift, most_pairs: outcome.standing.most_pairs }, outcome.standing.weight()))
}
