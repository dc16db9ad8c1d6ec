//! Any bytes through the parsers, the CPU decoder, the transcoders, turning, the writers, and the tool's readers of
//! other formats. `tests/run fuzz` runs it.

#![no_main]
#![allow(dead_code, unused_imports, reason = "the tool uses the rest of its modules")]

#[path = "../tests/support/consistency.rs"]
mod consistency;
#[path = "../src/bin/bcn/refusal.rs"]
mod refusal;
#[path = "../src/bin/bcn/texture/mod.rs"]
mod texture;

use bcn_wgpu::write::Writer;
use bcn_wgpu::{DecodeOptions, Error, FileLimits, Image};
use texture::OtherFile;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    consistency::check_file(bytes);
    match Image::parse_with_limits(bytes, limits()) {
        Ok(image) => check_written(&image),
        Err(_) => check_other(bytes),
    }
});

fn limits() -> FileLimits {
    FileLimits::new().max_decoded_bytes(1 << 16)
}

/// Each plane that can be read has its whole size.
fn check_other(bytes: &[u8]) {
    let Ok(file) = OtherFile::parse(bytes, limits(), Error::DeviceLost) else { return };
    for (index, is_for_floats) in file.layout.plane_indices().zip([false, true].into_iter().cycle()) {
        let [width, height, _] = file.layout.level_size(index.level);
        let texel_bytes =
            file.layout.format().coding.texel_format(is_for_floats).block_copy_size(None).unwrap();
        if let Ok(texels) = file.read(index, 0..height, is_for_floats) {
            assert_eq!(texels.len() as u32, width * height * texel_bytes);
        }
    }
}

/// The tool opens what it writes, whatever the source's header says. The cells are zeros, as only their size matters.
fn check_written(image: &Image<'_>) {
    let Some(&target) = image.layout().format().targets().last() else { return };
    let options = DecodeOptions::new().output(target);
    let writers = [Writer::ktx2, Writer::ktx, Writer::dds, Writer::astc];
    for writer in writers.into_iter().flat_map(|new| new(image.layout(), image.metadata(), options)) {
        let mut file = Vec::new();
        let write_plane = |index, file: &mut dyn std::io::Write| {
            let size = Image::from(image.plane(index).unwrap()).layout().decoded_bytes(options);
            file.write_all(&vec![0; size as usize])
        };
        writer.write(&mut file, write_plane).unwrap();
        assert!(OtherFile::parse(&file, FileLimits::new(), Error::DeviceLost).is_ok());
    }
}
