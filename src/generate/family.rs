//! The kinds of random graph.

/// A kind of random graph. Weights are integers from 1 to 10⁶ unless it says otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Family {
    /// Uniform pairs with uniform weights
    Random,
    /// Uniform pairs that weigh a(u) + a(v), with 5 % noise
    Correlated,
    /// Nearest neighbours in the unit square, the weight falling linearly with distance
    Geometric,
    /// Nearest neighbours in the unit square that weigh exp(-n * distance^2)
    GeometricSharp,
    /// A triangulated grid, with under 3 edges a vertex
    Mesh,
    /// R-MAT, with hubs; a pair may come more than once
    PowerLaw,
    /// Uniform pairs with weights from e^0 to e^20
    LogWeights,
    /// Uniform pairs that all weigh 1
    Unit,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] = &[
        Self::Random,
        Self::Correlated,
        Self::Geometric,
        Self::GeometricSharp,
        Self::Mesh,
        Self::PowerLaw,
        Self::LogWeights,
        Self::Unit,
    ];

    /// Its name, such as `power-law`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Correlated => "correlated",
            Self::Geometric => "geometric",
            Self::GeometricSharp => "geometric-sharp",
            Self::Mesh => "mesh",
            Self::PowerLaw => "power-law",
            Self::LogWeights => "log-weights",
            Self::Unit => "unit",
        }
    }

    /// The most edges that may be asked of it on so many vertices.
    pub fn capacity(self, vertices: usize) -> u64 {
        match self {
            Self::Mesh => u64::MAX,
            _ => (vertices as u64).saturating_mul(vertices.saturating_sub(1) as u64) / 2,
        }
    }
}
