//! The flags that choose an engine and set it up.

use augmatch::Error;
use augmatch::internal::oracle::OracleKind;
use augmatch::internal::paper::Parameters;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
enum Name {
    /// Learn the thresholds as prices: fast, and always proven
    #[default]
    Priced,
    /// The paper's reduction as written: slow, and the gap is only reported
    Paper,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Engine", about = None, long_about = None)]
pub struct EngineArgs {
    /// How augmentations are found
    #[arg(long, value_enum, default_value_t)]
    engine: Name,
    /// Priced engine: its unweighted oracle [default: phases]
    #[arg(long, value_enum)]
    oracle: Option<OracleKind>,
    /// Paper engine: round weights to multiples of this share of their class [default: 0.02]
    #[arg(long, value_name = "G")]
    granularity: Option<f64>,
    /// Paper engine: the most layers, one more than an augmentation's new edges [default: 4]
    #[arg(long, value_name = "L")]
    layers: Option<u32>,
    /// Paper engine: the ratio between weight classes [default: 1.2]
    #[arg(long, value_name = "R")]
    class_ratio: Option<f64>,
    /// Paper engine: threshold sequences tried in a class in a round [default: 2]
    #[arg(long, value_name = "K")]
    samples: Option<u32>,
    /// Paper engine: stop when so many rounds together gain under a tenth of epsilon [default: 32]
    #[arg(long, value_name = "ROUNDS")]
    patience: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Priced(OracleKind),
    Paper(Parameters),
}

impl EngineArgs {
    /// Refuses a flag that belongs to the other engine, and a setting that cannot be run.
    pub fn engine(&self) -> Result<Engine, Error> {
        let papers = [
            ("--granularity", self.granularity.is_some()),
            ("--layers", self.layers.is_some()),
            ("--class-ratio", self.class_ratio.is_some()),
            ("--samples", self.samples.is_some()),
            ("--patience", self.patience.is_some()),
        ];
        if self.engine == Name::Priced {
            return match papers.into_iter().find(|&(_, given)| given) {
                Some((flag, _)) => Err(Error::Options(format!("{flag} needs --engine paper"))),
                None => Ok(Engine::Priced(self.oracle.unwrap_or_default())),
            };
        }
        if self.oracle.is_some() {
            return Err(Error::Options("--oracle is for the priced engine; the paper engine has its own".into()));
        }
        let default = Parameters::default();
        let parameters = Parameters {
            granularity: self.granularity.unwrap_or(default.granularity),
            layers: self.layers.unwrap_or(default.layers),
            class_ratio: self.class_ratio.unwrap_or(default.class_ratio),
            samples: self.samples.unwrap_or(default.samples),
            patience: self.patience.unwrap_or(default.patience),
        };
        parameters.check().map(|()| Engine::Paper(parameters))
    }
}

impl Engine {
    /// Its flags with their values, for processes to compare.
    pub fn terms(&self) -> Vec<(&'static str, String)> {
        match self {
            Self::Priced(oracle) => {
                vec![("--engine", "priced".into()), ("--oracle", format!("{oracle:?}").to_lowercase())]
            }
            Self::Paper(parameters) => vec![
                ("--engine", "paper".into()),
                ("--granularity", parameters.granularity.to_string()),
                ("--layers", parameters.layers.to_string()),
                ("--class-ratio", parameters.class_ratio.to_string()),
                ("--samples", parameters.samples.to_string()),
                ("--patience", parameters.patience.to_string()),
            ],
        }
    }
}
