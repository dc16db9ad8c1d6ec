//! `bcn shader`.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use bcn_wgpu::{DecodeOptions, Format, Output, shader};
use naga::back::{glsl, hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};

use crate::input::is_standard_stream;
use crate::output::Outputs;
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  bcn shader bc7 --lang spirv -o bc7.spv      also writes bc7.tables.bin
  bcn shader bc5s --texels float16 --lang msl
  bcn shader bc3 --texels astc -o bc3-astc.wgsl

docs/kernels.md gives the bindings and the dispatch.")]
pub struct Args {
    /// The format that the kernel decodes
    #[arg(value_parser = crate::usage::format_parser(), ignore_case = true)]
    format: Format,
    /// The language; glsl is GLSL ES 3.10
    #[arg(long, value_enum, default_value_t = Language::Wgsl)]
    lang: Language,
    /// What the kernel writes
    #[arg(long, value_parser = crate::usage::output_parser(|_| true), default_value_t = Output::Default)]
    texels: Output,
    /// The kernel's file. Table data, for BC6H, BC7 and astc, goes beside it as NAME.tables.bin
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// Replace files that exist
    #[arg(short, long)]
    force: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Language {
    Wgsl,
    Spirv,
    Msl,
    Hlsl,
    Glsl,
}

pub fn run(args: &Args) -> Result<()> {
    if args.texels.is_target() {
        crate::usage::check_target(args.format, args.texels)?;
    }
    let options = DecodeOptions::new().output(args.texels);
    let kernel = translate(shader::wgsl(args.format, options), args.lang)?;

    let outputs = Outputs::new(args.force, []);
    let mut files = vec![(outputs.claim(&args.output)?, kernel)];
    if args.lang == Language::Spirv {
        files[0].0.refuse_terminal()?;
    }
    let tables_path = args.output.with_extension("tables.bin");
    match shader::tables_for(args.format, options) {
        Some(_) if is_standard_stream(&args.output) => {
            terminal::note("this kernel binds table data too, which is written only with -o FILE");
        }
        Some(tables) => files.push((outputs.claim(&tables_path)?, tables)),
        None => {}
    }
    let staged = files.iter().map(|(destination, bytes)| destination.stage_bytes(bytes));
    staged.collect::<Result<Vec<_>>>()?.into_iter().try_for_each(|file| file.commit())?;
    if files.len() > 1 {
        terminal::note(format_args!("the table data for binding 3 is in {}", tables_path.display()));
    }
    Ok(())
}

/// Binding N becomes slot or register N in every language.
fn translate(source: String, language: Language) -> Result<Vec<u8>> {
    let module =
        naga::front::wgsl::parse_str(&source).map_err(|error| anyhow!(error.emit_to_string(&source)))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;
    let bindings = (0..4u8).map(|slot| (naga::ResourceBinding { group: 0, binding: slot.into() }, slot));

    let mut text = String::new();
    match language {
        Language::Wgsl => text = source,
        Language::Spirv => {
            let options = spv::Options { flags: spv::WriterFlags::empty(), ..Default::default() };
            let words = spv::write_vec(&module, &info, &options, None)?;
            return Ok(words.iter().flat_map(|word| word.to_le_bytes()).collect());
        }
        Language::Msl => {
            let target =
                |slot| msl::BindTarget { buffer: Some(slot), mutable: slot == 2, ..Default::default() };
            let resources = bindings.map(|(binding, slot)| (binding, target(slot))).collect();
            let resources =
                msl::EntryPointResources { resources, sizes_buffer: Some(4), ..Default::default() };
            let per_entry_point_map = [("main".to_owned(), resources)].into();
            let options = msl::Options {
                lang_version: (2, 0),
                per_entry_point_map,
                fake_missing_bindings: false,
                ..Default::default()
            };
            text = msl::write_string(&module, &info, &options, &Default::default())?.0;
        }
        Language::Hlsl => {
            let target = |slot: u8| hlsl::BindTarget { register: slot.into(), ..Default::default() };
            let binding_map = bindings.map(|(binding, slot)| (binding, target(slot))).collect();
            let options = hlsl::Options { binding_map, fake_missing_bindings: false, ..Default::default() };
            hlsl::Writer::new(&mut text, &options, &Default::default()).write(&module, &info, None)?;
        }
        Language::Glsl => {
            let options = glsl::Options {
                version: glsl::Version::new_gles(310),
                binding_map: bindings.collect(),
                ..Default::default()
            };
            let stage = glsl::PipelineOptions {
                shader_stage: naga::ShaderStage::Compute,
                entry_point: "main".into(),
                multiview: None,
            };
            glsl::Writer::new(&mut text, &module, &info, &options, &stage, Default::default())?.write()?;
        }
    }
    Ok(text.into_bytes())
}
