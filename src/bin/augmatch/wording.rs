//! The library's settings, spelt as flags.

use augmatch::{Error, Setting};

/// How a user gives `setting`, perhaps with `value`, on the command line.
pub fn flag(setting: Setting, value: Option<&str>) -> String {
    let name = match setting {
        Setting::Streaming => "augmatch stream".into(),
        Setting::Process => "-p".into(),
        Setting::Secret => "AUGMATCH_TOKEN or --token-file".into(),
        _ => format!("--{}", setting.name().replace('_', "-")),
    };
    match value {
        // A shell would drop an empty value, and take a # for the start of a comment.
        Some(value) if setting == Setting::Comments => format!("{name} '{value}'"),
        Some(value) => format!("{name} {value}"),
        None => name,
    }
}

/// The line that tells of `error`.
pub fn complaint(error: &Error) -> String {
    format!("augmatch: {}", error.worded(&flag))
}
