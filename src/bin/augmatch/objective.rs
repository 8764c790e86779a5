//! The flags that say which matching is the best.

use std::ffi::OsString;
use std::path::PathBuf;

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
    /// How many partners a vertex may have, or A,B for the two sides; an edge is used at most once
    #[arg(long, value_name = "N", value_parser = capacity, allow_hyphen_values = true)]
    pub capacity: Option<[u32; 2]>,
    /// A table of ids and their own capacities
    #[arg(long, value_name = "FILE")]
    pub capacities: Option<PathBuf>,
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

    /// Those that were given, each as one argument.
    pub fn flags(&self) -> Vec<OsString> {
        let switches =
            [("--max-cardinality", self.max_cardinality), ("--minimize", self.minimize), ("--perfect", self.perfect)];
        let mut flags: Vec<OsString> =
            switches.into_iter().filter(|&(_, is_given)| is_given).map(|(flag, _)| flag.into()).collect();
        flags.extend(self.capacity.map(|[first, second]| format!("--capacity={first},{second}").into()));
        flags.extend(
            self.capacities.iter().map(|path| OsString::from_iter(["--capacities=".as_ref(), path.as_os_str()])),
        );
        flags
    }
}

fn capacity(text: &str) -> Result<[u32; 2], String> {
    // No vertex has as many edges as the greatest `u32`.
    let number = |text: &str| text.trim().parse::<u64>().ok().map(|number| number.try_into().unwrap_or(u32::MAX));
    let (first, second) = text.split_once(',').unwrap_or((text, text));
    number(first)
        .zip(number(second))
        .map(Into::into)
        .ok_or_else(|| "give a whole number from 0, or two as in 3,6".into())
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
    #[arg(long, hide = true)]
    capacity: Option<String>,
    #[arg(long, hide = true)]
    capacities: Option<PathBuf>,
}

impl RefusedObjectiveArgs {
    pub fn refuse(&self, command: &str) -> Result<(), Error> {
        let given = [
            ("--max-cardinality", self.max_cardinality),
            ("--minimize", self.minimize),
            ("--perfect", self.perfect),
            ("--capacity", self.capacity.is_some()),
            ("--capacities", self.capacities.is_some()),
        ];
        given.into_iter().find(|&(_, is_given)| is_given).map_or(Ok(()), |(flag, _)| {
            Err(Error::Options(format!("{command} finds only the heaviest matching; for {flag}, use augmatch solve")))
        })
    }
}
