//! Sentences that name settings without spelling them, so that each front end can use its own words.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Builds a [`Message`] from pieces of text, [`Setting`]s, [`Remedy`]s and other messages.
macro_rules! message {
    ($($piece:expr),+ $(,)?) => { $crate::error::Message::default()$(.then($piece))+ };
}
pub(crate) use message;

macro_rules! settings {
    ($($variant:ident: $name:literal,)*) => {
        /// Something that a caller can set, and that a [`Message`] may name.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Setting {
            $(#[doc = concat!("The setting `", $name, "`.")] $variant,)*
        }

        impl Setting {
            /// The name of the method or field that sets it, such as `class_ratio`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

settings! {
    // Reading.
    Format: "format",
    Bipartite: "bipartite",
    Weights: "weights",
    Parallel: "parallel",
    Columns: "columns",
    Ids: "ids",
    Separator: "separator",
    Decimal: "decimal",
    Header: "header",
    Comments: "comments",
    NoQuotes: "no_quotes",
    Encoding: "encoding",
    SkipMissing: "skip_missing",
    Points: "points",
    Id: "id",
    Sides: "sides",
    Metric: "metric",
    Standardize: "standardize",
    MaxDistance: "max_distance",
    // Solving.
    Streaming: "streaming",
    Minimize: "minimize",
    MaxCardinality: "max_cardinality",
    Perfect: "perfect",
    Capacity: "capacity",
    Capacities: "capacities",
    Epsilon: "epsilon",
    Seed: "seed",
    Workers: "workers",
    RoundsOnly: "rounds_only",
    MaxRounds: "max_rounds",
    Engine: "engine",
    Oracle: "oracle",
    Granularity: "granularity",
    Layers: "layers",
    ClassRatio: "class_ratio",
    Samples: "samples",
    Patience: "patience",
    // Generating.
    Vertices: "vertices",
    Edges: "edges",
    // Joining a cluster.
    Process: "process",
    PeerTimeout: "peer_timeout",
    Secret: "secret",
    Insecure: "insecure",
}

impl Setting {
    /// The advice to give this setting, with a value that only the user can choose.
    pub(crate) fn remedy(self) -> Remedy {
        Remedy { setting: self, value: None }
    }

    /// The advice to give this setting that value.
    pub(crate) fn set_to(self, value: impl Into<String>) -> Remedy {
        Remedy { setting: self, value: Some(value.into()) }
    }
}

/// A change of one setting that may mend what a [`Message`] complains of.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Remedy {
    /// What to change.
    pub setting: Setting,
    /// The value to try, such as `edges` for [`Setting::Format`], if the library can suggest one.
    pub value: Option<String>,
}

/// Spells a setting, and perhaps its value, as a front end's users would write it.
pub type Spelling<'a> = &'a dyn Fn(Setting, Option<&str>) -> String;

/// The text of an error or a note. `Display` spells its settings as the library does, and [`worded`](Self::worded)
/// spells them any other way.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    pieces: Vec<Piece>,
    doubt: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Piece {
    Text(String),
    Mention(Setting),
    Advice(Remedy),
}

impl Message {
    /// The text, with each setting as `spelling` gives it.
    pub fn worded(&self, spelling: Spelling<'_>) -> String {
        let word = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Mention(setting) => spelling(*setting, None),
            Piece::Advice(remedy) => spelling(remedy.setting, remedy.value.as_deref()),
        };
        self.pieces.iter().map(word).collect()
    }

    /// The changes that it advises, in the order of the text.
    pub fn remedies(&self) -> impl Iterator<Item = &Remedy> {
        self.pieces.iter().filter_map(|piece| if let Piece::Advice(remedy) = piece { Some(remedy) } else { None })
    }

    /// Whether this is a note that puts the result in doubt, because the input may have been meant otherwise. A front
    /// end should show it even to a user who asked for quiet.
    pub fn is_doubt(&self) -> bool {
        self.doubt
    }

    /// The same note, marked as a [doubt](Self::is_doubt).
    pub(crate) fn into_doubt(self) -> Self {
        Self { doubt: true, ..self }
    }

    /// This message followed by `more`.
    pub(crate) fn then(mut self, more: impl Into<Self>) -> Self {
        self.pieces.extend(more.into().pieces);
        self
    }

    pub(super) fn names_a_setting(&self) -> bool {
        self.pieces.iter().any(|piece| !matches!(piece, Piece::Text(_)))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(&|setting, value| match value {
            Some(value) => format!("`{} = {value:?}`", setting.name()),
            None => format!("`{}`", setting.name()),
        }))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self { pieces: vec![Piece::Text(text)], doubt: false }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self { pieces: vec![Piece::Mention(setting)], doubt: false }
    }
}

impl From<Remedy> for Message {
    fn from(remedy: Remedy) -> Self {
        Self { pieces: vec![Piece::Advice(remedy)], doubt: false }
    }
}
