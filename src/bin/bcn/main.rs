//! `bcn`: converts, inspects and checks BC textures.

mod bare_blocks;
mod conform;
mod convert;
mod decode;
mod device;
mod devices;
mod failures;
mod find;
mod info;
mod input;
mod memory;
mod output;
mod patterns;
mod refusal;
mod shader;
mod signals;
mod terminal;
mod texture;
mod transcode;
mod usage;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Decodes BC1-BC7 textures on the GPU, bit for bit equal to a CPU reference.
#[derive(Parser)]
#[command(
    name = "bcn",
    version,
    after_help = "\
Examples:
  bcn decode sky.dds -o sky.png
  bcn decode textures/ -o pictures/
  bcn transcode wall.dds -o wall.ktx2
  bcn info sky.dds
  bcn conform --html report.html

WGPU_BACKEND (vulkan, metal, dx12, gl) and WGPU_ADAPTER_NAME choose the GPU.
Exit status: 0 on success, 1 for a bad file or a failure, 2 for wrong usage."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Convert textures to pictures, uncompressed DDS or raw texels
    Decode(decode::Args),
    /// Convert to ASTC, ETC2, EAC or RGB9E5, in KTX2, KTX, DDS or .astc files
    Transcode(transcode::Args),
    /// Show the format, shape, memory and warnings of files
    Info(info::Args),
    /// List the GPU adapters
    Devices,
    /// Check the kernels, and the GPU's own BC sampler
    Conform(conform::Args),
    /// Write a standalone kernel and its table data
    Shader(shader::Args),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  bcn completions bash > ~/.local/share/bash-completion/completions/bcn"
    )]
    Completions { shell: clap_complete::Shell },
}

const WRONG_USAGE: u8 = 2;

fn main() -> ExitCode {
    #[cfg(target_os = "linux")]
    device::silence_wayland();
    let command = match Cli::try_parse() {
        Ok(cli) => cli.command,
        Err(error) if error.use_stderr() => {
            // The message repeats the arguments, which can be file names.
            error.render().to_string().lines().for_each(terminal::note);
            return ExitCode::from(WRONG_USAGE);
        }
        Err(help) => help.exit(),
    };
    signals::clean_up_on_signals();
    memory::limit_threads();
    run(command).unwrap_or_else(|error| {
        if terminal::is_closed_pipe(&error) {
            return ExitCode::SUCCESS;
        }
        terminal::error(format_args!("{error:#}"));
        if error.is::<usage::Usage>() { ExitCode::from(WRONG_USAGE) } else { ExitCode::FAILURE }
    })
}

fn run(command: Command) -> anyhow::Result<ExitCode> {
    match command {
        Command::Decode(args) => return decode::run(&args),
        Command::Transcode(args) => return transcode::run(&args),
        Command::Conform(args) => return conform::run(&args),
        Command::Info(args) => return info::run(&args),
        Command::Devices => devices::run()?,
        Command::Shader(args) => shader::run(&args)?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "bcn", &mut script);
            terminal::print_bytes(&script)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
