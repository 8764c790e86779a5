//! Files whose rows are points: tables, and TSPLIB. Their edges are all pairs, and are never listed.

pub mod table;
pub mod tsplib;

use crate::Error;
use crate::graph::{Label, Labels};
use crate::io::errors::{inconsistent, malformed};
use crate::io::text::mentioned;
use crate::space::{AllPairs, Distance, PointOptions, Points};

/// A graph that was read whole with its header.
pub struct Unlisted {
    pub ids: Labels,
    pub pairs: AllPairs<'static>,
}

/// What is known of a point besides its coordinates.
struct PointRow {
    is_second: bool,
    id: Label,
    line: u64,
}

impl Unlisted {
    /// The graph of the points in `rows`, whose `coordinates` come in the same order. It does not depend on that order.
    fn of_points(
        rows: Vec<PointRow>,
        (coordinates, dimensions): (Vec<f64>, usize),
        is_two_sided: bool,
        costs: (Distance, &PointOptions),
    ) -> Result<Self, Error> {
        let mut order: Vec<usize> = (0..rows.len()).collect();
        let key = |&index: &usize| (rows[index].is_second, &rows[index].id);
        order.sort_by_key(key);
        if let Some(twice) = order.windows(2).find(|pair| key(&pair[0]) == key(&pair[1])) {
            let [earlier, later] = [&rows[twice[0]], &rows[twice[1]]];
            let cause =
                format!("the id {} is also on line {}; give each point its own", mentioned(&later.id), earlier.line);
            return Err(inconsistent(cause).with_line(later.line));
        }
        let sorted =
            order.iter().flat_map(|&index| &coordinates[index * dimensions..][..dimensions]).copied().collect();
        drop(coordinates);
        let first_column = is_two_sided.then(|| rows.iter().filter(|row| !row.is_second).count());
        let blame = |place: usize, cause| malformed(cause).with_line(rows[order[place]].line);
        let points = Points::new(sorted, dimensions, first_column, costs, blame)?;
        let ids = Labels::of_sorted(order.iter().map(|&index| rows[index].id.borrowed()), first_column);
        Ok(Self { ids, pairs: AllPairs::Points(points) })
    }
}
