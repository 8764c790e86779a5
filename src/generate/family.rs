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
    /// Cliques of 17 vertices, or of as many as the edges allow, joined in a ring by single edges
    Cliques,
    /// Nearest neighbours in six dimensions, the weight falling linearly with distance
    SixDimensions,
    /// Nearest neighbours among clusters of points, the weight falling linearly with distance
    Clustered,
    /// A grid in three dimensions with some diagonals, with under 8 edges a vertex
    Grid,
    /// Costs: the Delaunay graph of random points, with under 3 edges a vertex that cost their lengths
    Delaunay,
    /// Costs: uniform pairs, and among them a perfect matching
    Planted,
    /// Costs: the same between the first half of the vertices and the second
    PlantedTwoSided,
    /// Costs: nearest neighbours between two sets of random points, and a perfect matching; they cost their lengths
    TwoClouds,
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
        Self::Cliques,
        Self::SixDimensions,
        Self::Clustered,
        Self::Grid,
        Self::Delaunay,
        Self::Planted,
        Self::PlantedTwoSided,
        Self::TwoClouds,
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
            Self::Cliques => "cliques",
            Self::SixDimensions => "six-dimensions",
            Self::Clustered => "clustered",
            Self::Grid => "grid",
            Self::Delaunay => "delaunay",
            Self::Planted => "planted",
            Self::PlantedTwoSided => "planted-two-sided",
            Self::TwoClouds => "two-clouds",
        }
    }

    /// Whether its weights are meant as costs, of which the least total is sought.
    pub fn has_costs(self) -> bool {
        matches!(self, Self::Delaunay | Self::Planted) || self.is_two_sided()
    }

    /// Whether every edge joins the first half of the vertices to the second.
    pub fn is_two_sided(self) -> bool {
        matches!(self, Self::PlantedTwoSided | Self::TwoClouds)
    }

    /// How many edges it has on so many vertices unless others are asked for: 8 a vertex, but 5.5 if it is planted,
    /// and about 9.6 for two clouds, where that means the 16 nearest.
    pub fn usual_edges(self, vertices: usize) -> u64 {
        let tenths = match self {
            Self::Planted | Self::PlantedTwoSided => 55,
            Self::TwoClouds => 96,
            _ => 80,
        };
        ((vertices as u64).saturating_mul(tenths) / 10).min(self.capacity(vertices))
    }

    /// The most edges that may be asked of it on so many vertices.
    pub fn capacity(self, vertices: usize) -> u64 {
        match self {
            Self::Mesh | Self::Grid | Self::Delaunay => u64::MAX,
            _ if self.is_two_sided() => (vertices as u64 / 2).saturating_mul(vertices.div_ceil(2) as u64),
            _ => (vertices as u64).saturating_mul(vertices.saturating_sub(1) as u64) / 2,
        }
    }
}
