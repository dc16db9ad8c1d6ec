//! Arm's astcenc: the independent decoder of our ASTC blocks, and the encoder that they are held against.

use std::ffi::c_void;

use ctt_astcenc::bindings::{astcenc_image, astcenc_type_ASTCENC_TYPE_U8};
use ctt_astcenc::{Context, Flags, Preset, Profile, Swizzle};

/// For 4x4 blocks and RGBA8 texels, on one thread.
pub struct Astcenc(Context);

impl Astcenc {
    pub fn new(profile: Profile, preset: Preset) -> Self {
        let config = ctt_astcenc::config_init(profile, 4, 4, 1, preset, Flags::USE_DECODE_UNORM8).unwrap();
        Self(Context::new(&config).unwrap())
    }

    pub fn encode(&mut self, texels: &mut [u8], [width, height]: [u32; 2]) -> Vec<u8> {
        let mut blocks = vec![0; (16 * width.div_ceil(4) * height.div_ceil(4)) as usize];
        with_image(texels, [width, height], |image| self.0.compress(image, Swizzle::IDENTITY, &mut blocks));
        blocks
    }

    /// An illegal block gives opaque magenta.
    pub fn decode(&mut self, blocks: &[u8], [width, height]: [u32; 2]) -> Vec<u8> {
        let mut texels = vec![0; (4 * width * height) as usize];
        with_image(&mut texels, [width, height], |image| self.0.decompress(blocks, image, Swizzle::IDENTITY));
        texels
    }
}

fn with_image(
    texels: &mut [u8],
    [dim_x, dim_y]: [u32; 2],
    call: impl FnOnce(&mut astcenc_image) -> Result<(), ctt_astcenc::Error>,
) {
    assert_eq!(texels.len(), (4 * dim_x * dim_y) as usize);
    let mut slice = texels.as_mut_ptr().cast::<c_void>();
    let data_type = astcenc_type_ASTCENC_TYPE_U8;
    call(&mut astcenc_image { dim_x, dim_y, dim_z: 1, data_type, data: &raw mut slice }).unwrap();
}
