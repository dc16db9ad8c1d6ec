//! Writing DDS, KTX and KTX2 files field by field, so that a test can get any field wrong.

fn little_endian(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

/// The fields of a DDS header. The default is an 8x8 DXT1 image.
#[derive(Clone, Copy)]
pub struct Dds {
    pub size: u32,
    pub flags: u32,
    pub width: u32,
    pub height: u32,
    pub pitch: u32,
    pub depth: u32,
    pub mips: u32,
    /// The signature of a writer, among the reserved words.
    pub tag: [u8; 4],
    pub format_size: u32,
    pub format_flags: u32,
    pub four_cc: [u8; 4],
    pub bits_and_masks: [u32; 5],
    pub caps2: u32,
    /// `dxgiFormat`, `resourceDimension`, `miscFlag`, `arraySize`, `miscFlags2`.
    pub dx10: Option<[u32; 5]>,
}

pub const DDS: Dds = Dds {
    size: 124,
    flags: 0x1007,
    width: 8,
    height: 8,
    pitch: 0,
    depth: 0,
    mips: 1,
    tag: [0; 4],
    format_size: 32,
    format_flags: 4,
    four_cc: *b"DXT1",
    bits_and_masks: [0; 5],
    caps2: 0,
    dx10: None,
};

impl Dds {
    pub fn with(self, data: &[u8]) -> Vec<u8> {
        let mut reserved = [0; 11];
        reserved[9] = u32::from_le_bytes(self.tag);
        let four_cc = u32::from_le_bytes(if self.dx10.is_some() { *b"DX10" } else { self.four_cc });
        let words = [
            &[self.size, self.flags, self.height, self.width, self.pitch, self.depth, self.mips][..],
            &reserved,
            &[self.format_size, self.format_flags, four_cc],
            &self.bits_and_masks,
            &[0x1000, self.caps2, 0, 0, 0],
            self.dx10.as_ref().map_or(&[], |words| words),
        ];
        [b"DDS ", &little_endian(&words.concat())[..], data].concat()
    }
}

/// The fields that KTX and KTX2 share. The default is an 8x8 image with no format.
#[derive(Clone, Copy)]
pub struct Ktx<'a> {
    pub format: u32,
    pub width: u32,
    pub height: u32,
    pub depth: u32,
    pub layers: u32,
    pub faces: u32,
    pub mips: u32,
    pub key_values: &'a [(&'a str, &'a str)],
    pub big_endian: bool,
    /// KTX2 only.
    pub scheme: u32,
    pub color_model: u8,
    pub premultiplied: bool,
}

pub const KTX: Ktx<'static> = Ktx {
    format: 0,
    width: 8,
    height: 8,
    depth: 0,
    layers: 0,
    faces: 1,
    mips: 1,
    key_values: &[],
    big_endian: false,
    scheme: 0,
    color_model: 0,
    premultiplied: false,
};

impl Ktx<'_> {
    fn words(&self, words: &[u32]) -> Vec<u8> {
        words
            .iter()
            .flat_map(|word| if self.big_endian { word.to_be_bytes() } else { word.to_le_bytes() })
            .collect()
    }

    fn key_value_data(&self) -> Vec<u8> {
        let mut data = Vec::new();
        for (key, value) in self.key_values {
            let entry = format!("{key}\0{value}\0");
            data.extend([&self.words(&[entry.len() as u32]), entry.as_bytes()].concat());
            data.resize(data.len().next_multiple_of(4), 0);
        }
        data
    }

    /// `glTypeSize` and `glBaseInternalFormat` are always wrong.
    pub fn version_1(self, levels: &[&[u8]]) -> Vec<u8> {
        let Self { format, width, height, depth, layers, faces, mips, .. } = self;
        let key_values = self.key_value_data();
        let header = [
            0x0403_0201,
            0,
            4,
            0,
            format,
            0x1234,
            width,
            height,
            depth,
            layers,
            faces,
            mips,
            key_values.len() as u32,
        ];
        let mut file = [b"\xABKTX 11\xBB\r\n\x1A\n", &self.words(&header)[..], &key_values].concat();
        for level in levels {
            let image_size = if faces == 6 && layers == 0 { level.len() / 6 } else { level.len() };
            file.extend([&self.words(&[image_size as u32]), *level].concat());
        }
        file
    }

    pub fn version_2(self, levels: &[&[u8]]) -> Vec<u8> {
        let compress = |level: &&[u8]| match self.scheme {
            2 => zstandard(level),
            3 => zlib(level),
            _ => level.to_vec(),
        };
        self.version_2_stored(
            &levels.iter().map(|level| (compress(level), level.len() as u64)).collect::<Vec<_>>(),
        )
    }

    /// From each level as stored, and its stated `uncompressedByteLength`.
    pub fn version_2_stored(self, levels: &[(Vec<u8>, u64)]) -> Vec<u8> {
        let Self { format, width, height, depth, layers, faces, mips, scheme, .. } = self;
        let model = u32::from_le_bytes([self.color_model, 1, 1, self.premultiplied.into()]);
        let descriptor = little_endian(&[28, 0, 24 << 16 | 2, model, 0x0303, 16, 0]);
        let key_values = self.key_value_data();
        let descriptor_at = 80 + 24 * levels.len() as u32;
        let index = [descriptor_at, 28, descriptor_at + 28, key_values.len() as u32, 0, 0, 0, 0];
        let header = little_endian(&[format, 1, width, height, depth, layers, faces, mips, scheme]);
        let mut file = [b"\xABKTX 20\xBB\r\n\x1A\n", &header[..], &little_endian(&index)].concat();

        // The smallest level comes first.
        let mut end = u64::from(descriptor_at)
            + 28
            + (key_values.len() + levels.iter().map(|level| level.0.len()).sum::<usize>()) as u64;
        for (stored, stated) in levels {
            end -= stored.len() as u64;
            file.extend([end, stored.len() as u64, *stated].map(u64::to_le_bytes).as_flattened());
        }
        file.extend([descriptor, key_values].concat());
        file.extend(levels.iter().rev().flat_map(|level| &level.0));
        file
    }
}

pub fn zstandard(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    miniz_oxide::deflate::compress_to_vec_zlib(bytes, 6)
}

/// A frame that inflates to `blocks` times 128 KiB of zeros, and does not say so in its header.
pub fn zstandard_bomb(blocks: usize) -> Vec<u8> {
    let run = |is_last: u32| (is_last | 1 << 1 | (128 << 10) << 3).to_le_bytes();
    [&[0x28, 0xB5, 0x2F, 0xFD, 0, 0x38][..], &run(0).repeat(blocks - 1), &run(1)].concat()
}

/// A BC1 block of one RGB565 colour.
pub fn solid(color: u16) -> [u8; 8] {
    u64::from(color).to_le_bytes()
}

pub const RED: u16 = 0xF800;
pub const GREEN: u16 = 0x07E0;
pub const BLUE: u16 = 0x001F;

/// RGBA8 texels as BC1 blocks, from the `dds` crate's encoder. Alpha below a half makes a hole.
pub fn cut_out(texels: &[u8], width: u32) -> Vec<u8> {
    let size = dds::Size::new(width, texels.len() as u32 / 4 / width);
    let picture = dds::ImageView::new(texels, size, dds::ColorFormat::RGBA_U8).unwrap();
    let mut blocks = Vec::new();
    dds::encode(&mut blocks, picture, dds::Format::BC1_UNORM, None, &Default::default()).unwrap();
    blocks
}
