//! The flags that choose an engine and set it up.

use augmatch::{Engine, Error, Oracle, PaperParameters};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum EngineName {
    /// Learn the thresholds as prices: fast, and always proven
    Priced,
    /// The paper's reduction as written: slow, and the gap is only reported
    Paper,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Engine", about = None, long_about = None)]
pub struct EngineArgs {
    /// How augmentations are found; if this is given, even a small graph goes through the rounds [default: priced]
    #[arg(long, value_enum)]
    engine: Option<EngineName>,
    /// Priced engine: its unweighted oracle [default: phases]
    #[arg(long, value_enum)]
    oracle: Option<Oracle>,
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

impl EngineArgs {
    /// The engine, if any flag asks for one. Refuses a flag that belongs to the other engine.
    pub fn engine(&self) -> Result<Option<Engine>, Error> {
        let papers = [
            ("--granularity", self.granularity.is_some()),
            ("--layers", self.layers.is_some()),
            ("--class-ratio", self.class_ratio.is_some()),
            ("--samples", self.samples.is_some()),
            ("--patience", self.patience.is_some()),
        ];
        if self.engine != Some(EngineName::Paper) {
            return match papers.into_iter().find(|&(_, given)| given) {
                Some((flag, _)) => Err(Error::Options(format!("{flag} needs --engine paper"))),
                None => Ok(self.oracle.or(self.engine.map(|_| Default::default())).map(Engine::Priced)),
            };
        }
        if self.oracle.is_some() {
            return Err(Error::Options("--oracle is for the priced engine; the paper engine has its own".into()));
        }
        let mut parameters = PaperParameters::default();
        parameters.granularity = self.granularity.unwrap_or(parameters.granularity);
        parameters.layers = self.layers.unwrap_or(parameters.layers);
        parameters.class_ratio = self.class_ratio.unwrap_or(parameters.class_ratio);
        parameters.samples = self.samples.unwrap_or(parameters.samples);
        parameters.patience = self.patience.unwrap_or(parameters.patience);
        Ok(Some(Engine::Paper(parameters)))
    }
}
