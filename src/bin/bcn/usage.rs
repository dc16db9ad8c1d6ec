//! What the subcommands share about their arguments.

use bcn_wgpu::{Format, Output};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// Arguments that are wrong together in a way that clap cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Parses a format's name, and lists the names in help and completions.
pub fn format_parser() -> impl TypedValueParser<Value = Format> {
    let names = Format::ALL.iter().map(ToString::to_string);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Format>())
}

/// Parses the name of an output that `is_allowed`. The help says which formats have each.
pub fn output_parser(is_allowed: fn(Output) -> bool) -> impl TypedValueParser<Value = Output> {
    let value = |output: &Output| {
        let sources = Format::ALL.iter().filter(|format| format.has_output(*output)).map(ToString::to_string);
        PossibleValue::new(output.to_string())
            .help(format!("From {}", sources.collect::<Vec<_>>().join(", ")))
    };
    let values = Output::ALL.iter().filter(|&&output| is_allowed(output)).map(value);
    PossibleValuesParser::new(values).try_map(|name| {
        Output::ALL.iter().copied().find(|output| output.to_string() == name).ok_or("no such output")
    })
}

pub fn check_target(format: Format, target: Output) -> anyhow::Result<()> {
    let names: Vec<String> = format.targets().iter().map(ToString::to_string).collect();
    anyhow::ensure!(
        format.has_output(target),
        "{format} cannot become {target}, only {}",
        names.join(" or ")
    );
    Ok(())
}
