//! The flags that say which matching is the best.

use augmatch::{Error, Objective};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Objective", about = None, long_about = None)]
pub struct ObjectiveArgs {
    /// The most pairs, and among those the heaviest
    #[arg(long, conflicts_with = "minimize")]
    max_cardinality: bool,
    /// The most pairs, and among those the cheapest
    #[arg(long, alias = "minimise")]
    minimize: bool,
    /// Every vertex matched, or with two sides every vertex of the smaller; the heaviest such unless --minimize
    #[arg(long)]
    pub perfect: bool,
}

impl ObjectiveArgs {
    /// The objective that was named, apart from what `--perfect` implies.
    pub fn named(&self) -> Objective {
        match self {
            Self { minimize: true, .. } => Objective::Minimize,
            Self { max_cardinality: true, .. } => Objective::MaxCardinality,
            _ => Objective::MaxWeight,
        }
    }

    /// The objective that edges are read for.
    pub fn objective(&self) -> Objective {
        if self.perfect && !self.minimize { Objective::MaxCardinality } else { self.named() }
    }

    /// Those that were given.
    pub fn flags(&self) -> impl Iterator<Item = &'static str> {
        let all =
            [("--max-cardinality", self.max_cardinality), ("--minimize", self.minimize), ("--perfect", self.perfect)];
        all.into_iter().filter_map(|(flag, is_given)| is_given.then_some(flag))
    }
}

/// The same flags, for a command that takes them only to say why it cannot.
#[derive(Clone, Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct RefusedObjectiveArgs {
    #[arg(long, hide = true)]
    max_cardinality: bool,
    #[arg(long, alias = "minimise", hide = true)]
    minimize: bool,
    #[arg(long, hide = true)]
    perfect: bool,
}

impl RefusedObjectiveArgs {
    pub fn refuse(&self, command: &str) -> Result<(), Error> {
        let &Self { max_cardinality, minimize, perfect } = self;
        (ObjectiveArgs { max_cardinality, minimize, perfect }).flags().next().map_or(Ok(()), |flag| {
            Err(Error::Options(format!("{command} finds only the heaviest matching; for {flag}, use augmatch solve")))
        })
    }
}
