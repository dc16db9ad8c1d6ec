//! What tells one release from another.

use std::ffi::{CStr, c_char};

use crate::failure::{Failure, Status, guarded};
use crate::formats::NATIVE;

/// By `bcn_output`. Each is a hash of that output's bytes for many blocks, and the test below says what it must be.
const CACHE_KEYS: [u64; 9] = [
    0xB324_5988_3829_B2B1,
    0xBDF0_9B03_2AC3_CDC9,
    0xDF55_4ED0_2CA9_691D,
    0x63B0_DDCD_BF81_E7EA,
    0xB91A_F427_18CD_70EF,
    0x1322_A24E_C08B_D165,
    0x0E6A_AF00_8830_ADBD,
    0x744F_606E_EEAB_1F31,
    0xB6C3_E166_BF9A_A132,
];
/// Native blocks change only when they are turned.
const NATIVE_CACHE_KEY: u64 = 0x500D_3EA1_8F8C_F872;

#[unsafe(no_mangle)]
extern "C" fn bcn_version() -> u32 {
    let parts =
        [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")];
    parts.iter().fold(0, |version, part| 1000 * version + part.parse().unwrap_or(0))
}

#[unsafe(no_mangle)]
extern "C" fn bcn_cache_key(output: u32) -> u64 {
    if output == NATIVE { NATIVE_CACHE_KEY } else { CACHE_KEYS.get(output as usize).copied().unwrap_or(0) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bcn_fail_(status: u32, message: *const c_char) -> u32 {
    // SAFETY: Unless it is null, it is the caller's text, with a 0 after it.
    let text = if message.is_null() { c"" } else { unsafe { CStr::from_ptr(message) } };
    guarded(|| Err(Failure(Status::Internal, text.to_str().unwrap_or("a message that is no UTF-8").into())));
    status
}

#[cfg(test)]
mod tests {
    use bcn_wgpu::{DecodeOptions, Destination, Format, Image, Output, conformance, reference};

    use super::*;

    /// Generated blocks that reach every branch, and the real ones of the samples.
    fn images() -> Vec<Image<'static>> {
        let generated =
            Format::ALL.iter().flat_map(|&it| [conformance::quick_image(it), conformance::test_image(it, 1)]);
        let samples = ["emblem_bc7", "postcard_bc3", "sky_bc6h", "tiles_bc5"].map(|name| {
            let path = format!("{}/../../examples/assets/{name}.dds", env!("CARGO_MANIFEST_DIR"));
            Image::parse(std::fs::read(path).unwrap().leak()).unwrap()
        });
        generated.chain(samples).collect()
    }

    /// FNV-1a, since Rust's own hash may change.
    fn key_of(images: &[Image<'_>], output: Option<Output>) -> u64 {
        let mut hash = 0xCBF2_9CE4_8422_2325;
        for image in
            images.iter().filter(|image| output.is_none_or(|it| image.layout().format().has_output(it)))
        {
            let plane = image.plane(Default::default()).unwrap();
            for flip_y in [false, plane.check_flip_y().is_ok()] {
                let mut cells = vec![0; 8 * (plane.width() * plane.height()) as usize];
                let to = Destination::new(&mut cells).flip_y(flip_y);
                match output {
                    Some(output) => {
                        reference::decode_plane(plane, DecodeOptions::new().output(output), to).unwrap()
                    }
                    None => _ = plane.copy_to(to).unwrap(),
                }
                hash = cells
                    .iter()
                    .fold(hash, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3));
            }
        }
        hash
    }

    #[test]
    fn a_cache_key_changes_with_the_bytes_of_its_output() {
        let images = images();
        let keys: Vec<_> = Output::ALL.iter().map(|&output| key_of(&images, Some(output))).collect();
        let (found, stated) = ((&keys[..], key_of(&images, None)), (&CACHE_KEYS[..], NATIVE_CACHE_KEY));
        assert!(found == stated, "an output's bytes have changed, so the keys must become {found:#X?}");
    }
}
