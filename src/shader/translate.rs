//! A kernel in other languages, by naga.

use std::error::Error;

use naga::back::{glsl, hlsl, msl, spv};
use naga::valid::{Capabilities, ValidationFlags, Validator};

/// A shading language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[allow(missing_docs, reason = "clap would print them")]
#[non_exhaustive]
pub enum Language {
    Wgsl,
    Spirv,
    Msl,
    Hlsl,
    Glsl,
}

/// Turns the source of [`wgsl`](super::wgsl) into SPIR-V 1.0, MSL 2.0, HLSL or GLSL ES 3.10. It needs the feature
/// `translate`. Binding N becomes slot or register N in every language.
///
/// # Errors
///
/// naga's, if the source is no valid kernel.
pub fn translate(source: String, language: Language) -> Result<Vec<u8>, Box<dyn Error + Send + Sync>> {
    let module = naga::front::wgsl::parse_str(&source).map_err(|error| error.emit_to_string(&source))?;
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module)?;
    let bindings = (0..4u8).map(|slot| (naga::ResourceBinding { group: 0, binding: slot.into() }, slot));

    // The kernels' loops all end, and naga's guard for those that might not would compare an unsigned counter with 0.
    let force_loop_bounding = false;
    let mut text = String::new();
    match language {
        Language::Wgsl => text = source,
        Language::Spirv => {
            let options =
                spv::Options { flags: spv::WriterFlags::empty(), force_loop_bounding, ..Default::default() };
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
                force_loop_bounding,
                ..Default::default()
            };
            text = msl::write_string(&module, &info, &options, &Default::default())?.0;
        }
        Language::Hlsl => {
            let target = |slot: u8| hlsl::BindTarget { register: slot.into(), ..Default::default() };
            let binding_map = bindings.map(|(binding, slot)| (binding, target(slot))).collect();
            let options = hlsl::Options {
                binding_map,
                fake_missing_bindings: false,
                force_loop_bounding,
                ..Default::default()
            };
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
