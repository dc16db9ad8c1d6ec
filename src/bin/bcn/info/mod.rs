//! `bcn info`.

mod facts;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use indicatif::BinaryBytes;
use serde_json::{Value, json};

use crate::failures::Failures;
use crate::{find, input, patterns, terminal};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcn info sky.dds
  bcn info sky.dds --json
  bcn info textures/

Of several files it gives a line each, and their memory: on a GPU with BC, decoded, and
on a phone with ASTC and ETC2, both kept compressed and as small as BC.")]
pub struct Args {
    /// DDS, KTX, KTX2 or .astc files, patterns, folders, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: input::Limits,
}

struct File {
    facts: Value,
    description: String,
    memory: [u64; 4],
}

pub fn run(args: &Args) -> Result<ExitCode> {
    match &patterns::expand(&args.inputs)?[..] {
        [path] if !path.is_dir() => {
            let File { facts, .. } = args.read(path).with_context(|| input::name(path))?;
            if args.json {
                terminal::print_json(&facts)?;
            } else {
                terminal::print_lines(terminal::table(&facts::rows(&facts)))?;
            }
            Ok(ExitCode::SUCCESS)
        }
        inputs => args.list(inputs),
    }
}

impl Args {
    fn read(&self, path: &Path) -> Result<File> {
        let bytes = self.limits.read(path, None)?;
        let texture = self.limits.parse(&bytes, None)?;
        let facts = facts::facts(&input::name(path), &texture);
        Ok(File { facts, description: texture.layout().to_string(), memory: facts::memory(&texture) })
    }

    fn list(&self, inputs: &[PathBuf]) -> Result<ExitCode> {
        let (found, unreadable) = find::files(inputs, None, false)?;
        let (mut files, mut failures) = (Vec::new(), Failures::new(unreadable));
        for path in found.iter().map(|file| &file.path) {
            match self.read(path) {
                Ok(file) => files.push(file),
                Err(error) => failures.add(input::name(path), &error),
            }
        }
        let totals = [0, 1, 2, 3].map(|column| files.iter().map(|file| file.memory[column]).sum());
        if self.json {
            terminal::print_json(&as_json(files, totals))?;
        } else {
            terminal::print_lines(terminal::table(&as_table(&files, totals)))?;
        }
        failures.summarize();
        Ok(if failures.count() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

fn as_json(files: Vec<File>, [stored, decoded, kept, small]: [u64; 4]) -> Value {
    let with_kept = |File { mut facts, memory, .. }| {
        facts["kept_compressed_bytes"] = memory[2].into();
        facts["as_small_as_bc_bytes"] = memory[3].into();
        facts
    };
    json!({
        "files": files.into_iter().map(with_kept).collect::<Vec<_>>(),
        "totals": {
            "compressed_bytes": stored,
            "decoded_bytes": decoded,
            "kept_compressed_bytes": kept,
            "as_small_as_bc_bytes": small,
        },
    })
}

fn as_table(files: &[File], totals: [u64; 4]) -> Vec<Vec<String>> {
    let row = |memory: [u64; 4], description: &str, name: &str| {
        let sizes = memory.map(|bytes| format!("{:>10}", BinaryBytes(bytes).to_string()));
        sizes.into_iter().chain([description.into(), name.into()]).collect()
    };
    let headings = ["    native", "   decoded", "compressed", "  smallest", "texture", "file"]
        .map(String::from)
        .to_vec();
    let lines = files.iter().map(|File { facts, description, memory }| {
        let has_warnings = facts["warnings"].get(0).is_some();
        let description =
            if has_warnings { format!("{description}, with warnings") } else { description.clone() };
        row(*memory, &description, facts["file"].as_str().unwrap_or_default())
    });
    let plural = if files.len() == 1 { "" } else { "s" };
    let total = row(totals, &format!("in all, {} file{plural}", files.len()), "");
    [headings].into_iter().chain(lines).chain([total]).collect()
}
