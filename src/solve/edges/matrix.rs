//! The cells of a dense matrix as edges.

use std::ops::Range;

use super::scan::{self, GainTable};
use super::{Candidates, CoverDemand, EveryEdge, WorkShare};
use crate::Error;
use crate::graph::{Edge, Objective, Vertex, is_exact_integer};
use crate::runtime::Worker;
use crate::solve::kernel::InstructionSet;
use crate::solve::local::LocalGraph;
use crate::solve::settings::Settings;
use crate::space::{Matrix, MatrixCells};

pub struct MatrixPairs<'a> {
    matrix: &'a Matrix<'a>,
    objective: Objective,
    /// The vertices with a capacity of 0, in order. Their cells are no edges, since one that cannot be chosen must not
    /// set the scale, in which the others might round to nothing.
    barred: Vec<Vertex>,
    instructions: InstructionSet,
}

impl<'a> MatrixPairs<'a> {
    pub fn new(matrix: &'a Matrix<'a>, settings: &Settings) -> Self {
        let capacities = settings.capacities.as_deref().unwrap_or_default();
        let barred = (0..).zip(capacities).filter(|&(_, &capacity)| capacity == 0).map(|(v, _)| v).collect();
        Self { matrix, objective: settings.objective, barred, instructions: InstructionSet::widest() }
    }

    fn is_barred(&self, v: Vertex) -> bool {
        self.barred.binary_search(&v).is_ok()
    }

    /// Writes the gains of the cells from `u` to those `across`, whether they are edges or not.
    fn read_line(&self, u: Vertex, across: Range<Vertex>, gains: &mut [f64]) {
        let first = self.matrix.place(u, across.start);
        let places = first..first + across.len();
        let sign = self.objective.gain(1.0);
        // Adding 0 turns -0 into 0.
        self.instructions.run(
            #[inline(always)]
            || match &self.matrix.cells {
                MatrixCells::Single(cells) => {
                    gains.iter_mut().zip(&cells[places]).for_each(|(gain, &cell)| *gain = sign * f64::from(cell) + 0.0)
                }
                MatrixCells::Double(cells) => {
                    gains.iter_mut().zip(&cells[places]).for_each(|(gain, &cell)| *gain = sign * cell + 0.0)
                }
            },
        );
    }

    /// Takes the cells of barred vertices out of a line that has been read.
    fn drop_barred(&self, u: Vertex, across: Range<Vertex>, gains: &mut [f64]) {
        if self.is_barred(u) {
            return gains.fill(f64::NEG_INFINITY);
        }
        for v in self.barred.iter().filter(|v| across.contains(v)) {
            gains[(v - across.start) as usize] = f64::NEG_INFINITY;
        }
    }

    /// Refuses a bad cell in these `lines`, and tells whether all that are edges hold integers.
    fn survey(&self, lines: Range<Vertex>, least: f64) -> Result<bool, Error> {
        let across = self.matrix.across();
        let mut gains = vec![0.0; across.len()];
        let mut are_integers = true;
        for u in lines {
            self.read_line(u, across.clone(), &mut gains);
            if across.contains(&u) {
                gains[u as usize] = f64::NEG_INFINITY;
            }
            if !self.all(&gains, |gain| gain < f64::INFINITY) {
                across.clone().try_for_each(|v| self.matrix.check_cell(u, v, self.objective).map(drop))?;
            }
            self.drop_barred(u, across.clone(), &mut gains);
            are_integers = are_integers && self.all(&gains, |gain| is_exact_integer(gain.abs()) | (gain <= least));
        }
        Ok(are_integers)
    }

    /// Like `Iterator::all`, but it never stops early, and so vectorises.
    fn all(&self, gains: &[f64], holds: impl Fn(f64) -> bool) -> bool {
        self.instructions.run(
            #[inline(always)]
            || gains.iter().fold(true, |all, &gain| all & holds(gain)),
        )
    }
}

impl EveryEdge for MatrixPairs<'_> {
    fn is_listed(&self) -> bool {
        false
    }

    fn candidates(&self, worker: &mut Worker, settings: &Settings) -> Result<Candidates, Error> {
        let share = WorkShare { index: worker.index(), count: worker.peers(), salt: settings.seed };
        let least = if self.objective.counts_pairs() { f64::NEG_INFINITY } else { 0.0 };
        let are_others_integers = self.survey(share.of(self.matrix.lines()), least)?;
        let mut edges = scan::candidates(self, share, least, settings);
        // With one side, a vertex's best cell may be in its column.
        if !self.matrix.is_two_sided {
            edges.extend(scan::best_across(self, share, least));
        }
        Ok(Candidates { blocks: vec![edges], are_others_integers })
    }

    fn uncovered(&self, graph: &LocalGraph, demand: CoverDemand<'_>) -> Vec<Edge> {
        let share = WorkShare::of_graph(graph, demand.salt);
        graph.meter.count_scanned(share.of(self.matrix.lines()).len() * self.matrix.across().len());
        scan::uncovered(self, share, demand, graph.facts.integral)
    }
}

impl GainTable for MatrixPairs<'_> {
    fn sides(&self) -> [Range<Vertex>; 2] {
        [self.matrix.lines(), self.matrix.across()]
    }

    fn block_lines(&self) -> usize {
        1
    }

    fn fill(&self, lines: Range<Vertex>, across: Range<Vertex>, gains: &mut [f64]) {
        self.read_line(lines.start, across.clone(), gains);
        self.drop_barred(lines.start, across, gains);
    }

    fn gain(&self, u: Vertex, v: Vertex) -> f64 {
        if self.is_barred(u) || self.is_barred(v) { f64::NEG_INFINITY } else { self.matrix.gain(u, v, self.objective) }
    }
}
