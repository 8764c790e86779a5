//! Distances between points. Each is a rising function of the squared Euclidean distance, once the points have been
//! placed for it, so one tree serves them all.
//!
//! Sines come from the libm crate and not from the system, so that a certificate holds on every machine.

/// The mean radius of the Earth, in kilometres, and the radius that TSPLIB takes.
const EARTH_RADIUS: f64 = 6371.0088;
const TSPLIB_RADIUS: f64 = 6378.388;

/// An arcsine may be out in its last bit, and so fall where it should rise. This share is far more than that.
const ARCSINE_ERROR: f64 = 1e-12;

/// How far apart two points are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Metric {
    /// In a straight line.
    #[default]
    Euclidean,
    /// The square of that.
    Squared,
    /// 1 less the cosine of the angle between two vectors.
    Cosine,
    /// Kilometres along the Earth, between points that are a latitude and a longitude in degrees.
    GreatCircle,
}

/// A [`Metric`], or one of TSPLIB's whole numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    Plain(Metric),
    /// `EUC_2D` and `EUC_3D`.
    Rounded,
    /// `CEIL_2D`.
    RoundedUp,
    /// `ATT`.
    PseudoEuclidean,
    /// `GEO`. The points are in degrees.
    Geographical,
}

impl Distance {
    /// Whether points are a latitude and a longitude, to be placed on the unit sphere.
    pub fn is_spherical(self) -> bool {
        matches!(self, Self::Plain(Metric::GreatCircle) | Self::Geographical)
    }

    /// The distance between placed points that are `squared` apart.
    #[inline(always)]
    pub fn of(self, squared: f64) -> f64 {
        let angle = || 2.0 * libm::asin((0.5 * squared.sqrt()).min(1.0));
        match self {
            Self::Plain(Metric::Euclidean) => squared.sqrt(),
            Self::Plain(Metric::Squared) => squared,
            Self::Plain(Metric::Cosine) => 0.5 * squared,
            Self::Plain(Metric::GreatCircle) => EARTH_RADIUS * angle(),
            Self::Rounded => floor(squared.sqrt() + 0.5),
            Self::RoundedUp => -floor(-squared.sqrt()),
            Self::PseudoEuclidean => -floor(-(squared / 10.0).sqrt()),
            Self::Geographical => floor(TSPLIB_RADIUS * angle() + 1.0),
        }
    }

    /// No points that are `squared` apart or more are nearer than this.
    #[inline(always)]
    pub fn at_least(self, squared: f64) -> f64 {
        self.of(if self.is_spherical() { squared * (1.0 - ARCSINE_ERROR) } else { squared })
    }
}

/// Like `f64::floor` for magnitudes under 2⁵¹, but without a call on CPUs that have no instruction for it.
#[inline(always)]
fn floor(value: f64) -> f64 {
    const WHOLE: f64 = (3_u64 << 51) as f64;
    let nearest = value + WHOLE - WHOLE;
    if nearest > value { nearest - 1.0 } else { nearest }
}

/// The point of the unit sphere at this latitude and longitude, in degrees.
pub fn on_sphere(latitude: f64, longitude: f64) -> [f64; 3] {
    let (height, radius) = libm::sincos(latitude.to_radians());
    let (east, forward) = libm::sincos(longitude.to_radians());
    [radius * forward, radius * east, height]
}
