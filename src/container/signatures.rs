//! Telling BC files from others, as data for a host that cannot call the readers.

use super::codes::{FileFormat, FormatCode, four_ccs};
use super::{dds, ktx, ktx2};
use crate::format::Format;
use crate::image::Image;

impl Image<'_> {
    /// Every way in which a file can say that it holds BC. Each is a list of offsets, with the bytes that are there.
    ///
    /// [`Image::parse`] refuses a file that matches none. A build script can write them into a loader that must
    /// sort files before this library has loaded.
    pub fn signatures() -> Vec<Vec<(usize, Vec<u8>)>> {
        // Every API's codes for BC have 16 bits.
        let codes = |kind: fn(u32) -> FormatCode| {
            (0..=0xFFFF).filter(move |&code| Format::identify(kind(code)).is_some())
        };
        let (mut signatures, dx10) = (Vec::new(), b"DX10");
        let mut add = |magic: &[u8], fields: &[(usize, &[u8])]| {
            let fields = [(0, magic)].into_iter().chain(fields.iter().copied());
            signatures.push(fields.map(|(offset, bytes)| (offset, bytes.to_vec())).collect());
        };
        four_ccs().for_each(|(name, _)| add(dds::MAGIC, &[(84, name.as_bytes())]));
        codes(FormatCode::Dxgi).for_each(|code| add(dds::MAGIC, &[(84, dx10), (128, &code.to_le_bytes())]));
        codes(FormatCode::Vulkan).for_each(|code| add(ktx2::MAGIC, &[(12, &code.to_le_bytes())]));
        for code in codes(FormatCode::Gl) {
            add(ktx::MAGIC, &[(12, &[1, 2, 3, 4]), (28, &code.to_le_bytes())]);
            add(ktx::MAGIC, &[(12, &[4, 3, 2, 1]), (28, &code.to_be_bytes())]);
        }
        signatures
    }
}
