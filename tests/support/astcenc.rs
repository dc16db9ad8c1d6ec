//! Arm's astcenc: the independent decoder of our ASTC blocks, and the encoder that they are held against.

use std::ffi::c_void;

use ctt_astcenc::bindings::{astcenc_image, astcenc_type_ASTCENC_TYPE_F16, astcenc_type_ASTCENC_TYPE_U8};
use ctt_astcenc::{Context, Flags, Preset, Profile, Swizzle};

/// For 4x4 blocks, on one thread. Texels are RGBA8, or in the HDR profile RGBA16 float.
pub struct Astcenc {
    context: Context,
    texel_bytes: u32,
}

impl Astcenc {
    pub fn new(profile: Profile, preset: Preset) -> Self {
        let is_hdr = matches!(profile, Profile::HdrRgbLdrA);
        let flags = if is_hdr { Flags::empty() } else { Flags::USE_DECODE_UNORM8 };
        let config = ctt_astcenc::config_init(profile, 4, 4, 1, preset, flags).unwrap();
        Self { context: Context::new(&config).unwrap(), texel_bytes: if is_hdr { 8 } else { 4 } }
    }

    pub fn encode(&mut self, texels: &mut [u8], [width, height]: [u32; 2]) -> Vec<u8> {
        let mut blocks = vec![0; (16 * width.div_ceil(4) * height.div_ceil(4)) as usize];
        self.with_image(texels, [width, height], |context, image| {
            context.compress(image, Swizzle::IDENTITY, &mut blocks)
        });
        blocks
    }

    /// An illegal block gives opaque magenta, or in the HDR profile NaN.
    pub fn decode(&mut self, blocks: &[u8], [width, height]: [u32; 2]) -> Vec<u8> {
        let mut texels = vec![0; (self.texel_bytes * width * height) as usize];
        self.with_image(&mut texels, [width, height], |context, image| {
            context.decompress(blocks, image, Swizzle::IDENTITY)
        });
        texels
    }

    fn with_image(
        &mut self,
        texels: &mut [u8],
        [dim_x, dim_y]: [u32; 2],
        call: impl FnOnce(&mut Context, &mut astcenc_image) -> Result<(), ctt_astcenc::Error>,
    ) {
        assert_eq!(texels.len(), (self.texel_bytes * dim_x * dim_y) as usize);
        let mut slice = texels.as_mut_ptr().cast::<c_void>();
        let data_type =
            if self.texel_bytes == 8 { astcenc_type_ASTCENC_TYPE_F16 } else { astcenc_type_ASTCENC_TYPE_U8 };
        call(
            &mut self.context,
            &mut astcenc_image { dim_x, dim_y, dim_z: 1, data_type, data: &raw mut slice },
        )
        .unwrap();
    }
}
