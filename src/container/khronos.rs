//! What KTX and KTX2 share: the meaning of their counts, and their key-value data.

use super::codes::FileFormat;
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::format::ColorSpace;
use crate::layout::Shape;
use crate::metadata::{Channel, Container, KeyValue, Metadata, Warning};

/// These keys describe the file's own blocks and their writer, so they would be false in another file.
const OWN_KEYS: [&str; 6] = [
    "KTXwriter",
    "KTXwriterScParams",
    "KTXglFormat",
    "KTXdxgiFormat__",
    "KTXmetalPixelFormat",
    "KTXastcDecodeMode",
];

/// Real files have a few. Millions of tiny ones would take many times the file's size in memory.
const MAX_ENTRIES: usize = 4096;

pub(super) fn metadata(container: Container, color_space: ColorSpace) -> Metadata {
    Metadata { container: Some(container), color_space, states_color_space: true, ..Metadata::default() }
}

/// A `depth` or `layers` of 0 means that the texture has no such dimension.
pub(super) fn shape(depth: u32, layers: u32, faces: u32) -> Result<Shape> {
    Ok(match (depth, layers, faces) {
        (0, 0, 0 | 1) => Shape::D2,
        (0, layers, 0 | 1) => Shape::D2Array(layers),
        (depth, 0 | 1, 0 | 1) => Shape::D3(depth),
        (depth, layers, 0 | 1) => Shape::D3Array { depth, layers },
        (0 | 1, 0, 6) => Shape::Cube,
        (0 | 1, layers, 6) => Shape::CubeArray(layers),
        (_, _, 6) => return Err(Error::malformed(format!("a cube has a depth of {depth}"))),
        _ => return Err(Error::malformed(format!("the face count is {faces}, not 1 or 6"))),
    })
}

/// The texels are sound without these, so damage is only a warning.
pub(super) fn read_key_values(
    data: Result<Reader<'_>>,
    format: impl FileFormat,
    metadata: &mut Metadata,
) -> Result<()> {
    match data.and_then(|data| read_entries(data, metadata)) {
        Err(error @ Error::OutOfMemory { .. }) => return Err(error),
        Err(_) => warn(metadata, "the key-value data"),
        Ok(()) => {}
    }
    // Writers add swizzles that change nothing, and those must not turn grey red.
    metadata.swizzle.take_if(|swizzle| match swizzle {
        [Channel::Red, Channel::Green, Channel::Blue, Channel::Alpha] => true,
        [Channel::Red, Channel::Green, Channel::Blue, Channel::One] => format.is_grey(),
        _ => false,
    });
    Ok(())
}

fn read_entries(data: Reader<'_>, metadata: &mut Metadata) -> Result<()> {
    let mut offset = 0;
    while offset + 4 <= data.length() {
        let [length] = data.words(offset)?;
        let entry = data.slice(offset + 4, length.into())?;
        let mut strings = entry.split(|&byte| byte == 0);
        match (strings.next(), strings.next()) {
            (Some(b"KTXorientation" | b"KTXOrientation"), Some(value)) => read_orientation(value, metadata),
            (Some(b"KTXswizzle"), Some(value)) => read_swizzle(value, metadata),
            (Some(key @ [_, ..]), Some(_)) if cfg!(feature = "write") => keep(key, entry, metadata)?,
            _ => {}
        }
        offset += 4 + u64::from(length).next_multiple_of(4);
    }
    Ok(())
}

fn keep(key: &[u8], entry: &[u8], metadata: &mut Metadata) -> Result<()> {
    if metadata.khronos.entries.len() == MAX_ENTRIES {
        warn(metadata, "the key-value data past its 4,096th entry");
    } else if str::from_utf8(key).is_ok_and(|key| !OWN_KEYS.contains(&key)) {
        metadata.khronos.entries.push(KeyValue::copy_of(entry)?);
    }
    Ok(())
}

/// KTX writes `S=r,T=u` and KTX2 writes `ru`. In both, `u`, `l` and `o` can mean only one thing.
fn read_orientation(value: &[u8], metadata: &mut Metadata) {
    if value.iter().all(|letter| b"STR=, rlduio".contains(letter)) {
        metadata.bottom_up = value.contains(&b'u');
        metadata.right_to_left = value.contains(&b'l');
        metadata.khronos.grows_outward = value.contains(&b'o');
    } else {
        warn(metadata, "KTXorientation");
    }
}

fn read_swizzle(value: &[u8], metadata: &mut Metadata) {
    let channel = |letter| match letter {
        b'r' => Some(Channel::Red),
        b'g' => Some(Channel::Green),
        b'b' => Some(Channel::Blue),
        b'a' => Some(Channel::Alpha),
        b'0' => Some(Channel::Zero),
        b'1' => Some(Channel::One),
        _ => None,
    };
    match <[u8; 4]>::try_from(value).map(|letters| letters.map(channel)) {
        Ok([Some(red), Some(green), Some(blue), Some(alpha)]) => {
            metadata.swizzle = Some([red, green, blue, alpha])
        }
        _ => warn(metadata, "KTXswizzle"),
    }
}

fn warn(metadata: &mut Metadata, what: &'static str) {
    let warning = Warning::BadKeyValue { what };
    if !metadata.warnings.contains(&warning) {
        metadata.warnings.push(warning);
    }
}
