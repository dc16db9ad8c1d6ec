//! What the subcommands share about their arguments.

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// Arguments that are wrong together in a way that clap cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// Parses a format's name, and lists the names in help and completions.
pub fn format_parser() -> impl TypedValueParser<Value = bcn_wgpu::Format> {
    let names = bcn_wgpu::Format::ALL.iter().map(ToString::to_string);
    PossibleValuesParser::new(names).try_map(|name| name.parse::<bcn_wgpu::Format>())
}

pub fn check_target(format: bcn_wgpu::Format, target: bcn_wgpu::Output) -> anyhow::Result<()> {
    let names: Vec<String> = format.targets().iter().map(ToString::to_string).collect();
    anyhow::ensure!(
        format.has_output(target),
        "{format} cannot become {target}, only {}",
        names.join(" or ")
    );
    Ok(())
}
