//! Graphs whose vertices are numbered already.

use std::fmt::Display;

use super::graph::{Graph, Origin, push_edge};
use crate::graph::{Edge, Vertex, check_vertex_count};
use crate::{Error, ErrorKind};

/// A primitive number that can be a weight in an array: a float, or an integer of up to 64 bits.
pub trait ArrayWeight: Copy + Display + sealed::Exact {}

mod sealed {
    pub trait Exact {
        /// The same number as an `f64`, unless it is an integer beyond 2⁵³, which could be rounded.
        fn exact(self) -> Option<f64>;
    }
}

macro_rules! array_weights {
    ($($number:ty),* => |$weight:pat_param| $is_exact:expr) => { $(
        impl ArrayWeight for $number {}

        impl sealed::Exact for $number {
            #[inline]
            fn exact(self) -> Option<f64> {
                let $weight = self;
                $is_exact.then_some(self as f64)
            }
        }
    )* };
}

array_weights!(f32, f64, i8, i16, i32, u8, u16, u32 => |_| true);
array_weights!(i64, isize, u64, usize => |weight| (weight as i128).abs() <= 1 << f64::MANTISSA_DIGITS);

impl Graph<u32> {
    /// The graph on the vertices from 0 to under `vertices`, in which edge `i` joins `first[i]` with `second[i]` and
    /// weighs `weights[i]`. Nothing is hashed or sorted, so this is the quickest way in. Loops are left out.
    ///
    /// ```
    /// use augmatch::{Graph, Options};
    ///
    /// let graph = Graph::from_arrays(4, &[0, 1, 2], &[1, 2, 3], &[3_i64, 4, 3])?;
    /// assert_eq!(Options::new().solve_graph(graph)?.pairs, [(0, 1, 3.0), (2, 3, 3.0)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Input`] if the arrays differ in length, if a vertex is out of range or there are more than 2³⁰, or if
    /// a weight is NaN or is an integer beyond ±2⁵³. Infinite weights are taken as by [`from_edges`](Self::from_edges).
    pub fn from_arrays<V, W>(vertices: usize, first: &[V], second: &[V], weights: &[W]) -> Result<Self, Error>
    where
        V: Copy + Display + TryInto<u32>,
        W: ArrayWeight,
    {
        check_vertex_count(vertices)?;
        let (blocks, origin) = blocks([(first, vertices), (second, vertices)], weights, 0)?;
        Ok(Self::numbered([vertices, 0], false, blocks, origin))
    }

    /// Like [`from_arrays`](Self::from_arrays), for the entries of a matrix with `[rows, columns]` as its `shape`.
    /// Rows and columns are different sets, and each is numbered from 0.
    ///
    /// ```
    /// use augmatch::{Graph, Options};
    ///
    /// let matrix = Graph::from_bipartite_arrays([2, 2], &[0, 0, 1], &[0, 1, 1], &[4.0, 5.0, 4.5])?;
    /// assert_eq!(Options::new().solve_graph(matrix)?.pairs, [(0, 0, 4.0), (1, 1, 4.5)]);
    /// # Ok::<(), augmatch::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`from_arrays`](Self::from_arrays).
    pub fn from_bipartite_arrays<V, W>(
        shape: [usize; 2],
        rows: &[V],
        columns: &[V],
        weights: &[W],
    ) -> Result<Self, Error>
    where
        V: Copy + Display + TryInto<u32>,
        W: ArrayWeight,
    {
        let [row_count, column_count] = shape;
        check_vertex_count(row_count.saturating_add(column_count))?;
        let (blocks, origin) = blocks([(rows, row_count), (columns, column_count)], weights, row_count as Vertex)?;
        Ok(Self::numbered(shape, true, blocks, origin))
    }

    /// The graph whose ids count the vertices of each side from 0.
    pub(super) fn numbered(
        [rows, columns]: [usize; 2],
        is_two_sided: bool,
        blocks: Vec<Vec<Edge>>,
        origin: Origin,
    ) -> Self {
        let ids = (0..rows as Vertex).chain(0..columns as Vertex).collect();
        let graph =
            Self { ids, first_column: is_two_sided.then_some(rows), blocks, origin, all_pairs: None, namer: None };
        graph.named_by(|id, _| id.to_string())
    }
}

/// The edges of two arrays of `ends`, each with the count that its numbers must stay under. Second ends are shifted
/// by `first_column`.
fn blocks<V, W>(
    ends: [(&[V], usize); 2],
    weights: &[W],
    first_column: Vertex,
) -> Result<(Vec<Vec<Edge>>, Origin), Error>
where
    V: Copy + Display + TryInto<u32>,
    W: ArrayWeight,
{
    let [(first, first_count), (second, second_count)] = ends;
    if first.len() != weights.len() || second.len() != weights.len() {
        let cause = format!("the arrays differ in length: {}, {} and {}", first.len(), second.len(), weights.len());
        return Err(Error::new(ErrorKind::Inconsistent, cause));
    }
    let mut blocks = Vec::new();
    let mut origin = Origin::default();
    for (index, &listed) in weights.iter().enumerate() {
        let refuse = |kind, fault: String| Error::new(kind, format!("the edge at index {index} {fault}"));
        let vertex = |end: V, count: usize| match end.try_into() {
            Ok(vertex) if (vertex as usize) < count => Ok(vertex),
            _ => Err(refuse(ErrorKind::Malformed, format!("names vertex {end}, which is not from 0 to under {count}"))),
        };
        let u = vertex(first[index], first_count)?;
        let v = vertex(second[index], second_count)? + first_column;
        let weight = listed.exact().ok_or_else(|| {
            refuse(ErrorKind::OverLimit, format!("weighs {listed}; integers beyond 2^53 cannot be held exactly"))
        })?;
        if origin.take_weight(weight, index)? && u != v {
            push_edge(&mut blocks, Edge::new(u, v, weight));
        }
    }
    Ok((blocks, origin))
}
