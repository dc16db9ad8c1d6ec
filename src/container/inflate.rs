//! Inflating KTX2 levels, never past their size.

use std::io::Read;

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZFlush, MZStatus};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use crate::error::{Error, Result, try_with_capacity};

#[derive(Clone, Copy)]
pub(super) enum Scheme {
    Zstandard,
    Zlib,
}

const CHUNK_BYTES: usize = 32 << 10;

/// Memory is reserved on a header's word up to this size, or this many times the stored size.
const TRUSTED_BYTES: u64 = 16 << 20;
const TRUSTED_RATIO: u64 = 8;

/// Inflates `(stream, size)` pairs, one after the other, into one vector that starts with `head`.
pub(super) fn inflate_levels(scheme: Scheme, head: &[u8], levels: &[(&[u8], u64)]) -> Result<Vec<u8>> {
    let inflate_all = |sink: &mut dyn FnMut(&[u8])| {
        let mut levels = levels.iter().enumerate();
        levels.try_for_each(|(level, &(stream, size))| {
            inflate_exactly(scheme, stream, size, sink)
                .map_err(|reason| Error::malformed(format!("level {level} {reason}")))
        })
    };
    let stored = levels.iter().map(|(stream, _)| stream.len() as u64).max().unwrap_or(0);
    let total: u64 = levels.iter().map(|(_, size)| size).sum();
    if total > TRUSTED_BYTES.max(stored * TRUSTED_RATIO) {
        // A dry run refuses a small file that lies about its size, before the large allocation.
        inflate_all(&mut |_| {})?;
    }
    let mut data = try_with_capacity(head.len() as u64 + total)?;
    data.extend_from_slice(head);
    inflate_all(&mut |chunk| data.extend_from_slice(chunk))?;
    Ok(data)
}

/// Counts the bytes on their way to a sink, and stops those that go past the level's size.
struct Bounded<'a> {
    size: u64,
    written: u64,
    sink: &'a mut dyn FnMut(&[u8]),
}

impl Bounded<'_> {
    fn check_room(&self, bytes: u64) -> Result<(), String> {
        if bytes > self.size - self.written {
            return Err(format!("inflates past its size of {} bytes", self.size));
        }
        Ok(())
    }

    fn write(&mut self, chunk: &[u8]) -> Result<(), String> {
        self.check_room(chunk.len() as u64)?;
        self.written += chunk.len() as u64;
        (self.sink)(chunk);
        Ok(())
    }
}

fn inflate_exactly(
    scheme: Scheme,
    stream: &[u8],
    size: u64,
    sink: &mut dyn FnMut(&[u8]),
) -> Result<(), String> {
    let mut output = Bounded { size, written: 0, sink };
    match scheme {
        Scheme::Zstandard => zstandard(stream, &mut output)?,
        Scheme::Zlib => zlib(stream, &mut output)?,
    }
    if output.written < size {
        return Err(format!("inflates to {} bytes, but needs {size}", output.written));
    }
    Ok(())
}

const BAD_ZSTANDARD: &str = "is not a valid Zstandard stream";

fn zstandard(mut stream: &[u8], output: &mut Bounded<'_>) -> Result<(), String> {
    let mut chunk = vec![0; CHUNK_BYTES];
    let length = stream.len();
    loop {
        stream = match *stream {
            [0x28, 0xB5, 0x2F, 0xFD, ..] => zstandard_frame(stream, &mut chunk, output)?,
            // A skippable frame, and its length.
            [0x50..=0x5F, 0x2A, 0x4D, 0x18, a, b, c, d, ref rest @ ..] => {
                rest.get(u32::from_le_bytes([a, b, c, d]) as usize..).ok_or(BAD_ZSTANDARD)?
            }
            _ if stream.len() == length => return Err(BAD_ZSTANDARD.into()),
            _ => return Ok(()),
        };
    }
}

/// Gives what follows the frame.
fn zstandard_frame<'a>(
    stream: &'a [u8],
    chunk: &mut [u8],
    output: &mut Bounded<'_>,
) -> Result<&'a [u8], String> {
    const SINGLE_SEGMENT: u8 = 0x20;
    let (&[magic @ .., descriptor, mut window], rest) =
        stream.split_first_chunk::<6>().ok_or(BAD_ZSTANDARD)?;
    // The decoder holds back a window's worth of output, and no match reaches further back than the level's
    // start. So the window shrinks to the level, or to a block's 2^17 bytes. Its top five bits are log2 - 10.
    if descriptor & SINGLE_SEGMENT == 0 {
        let log = output.size.next_power_of_two().ilog2().clamp(17, 41);
        window = window.min((log as u8 - 10) << 3);
    }
    let header = [&magic[..], &[descriptor, window]].concat();
    let mut source = Read::chain(&header[..], rest);
    let mut frame = FrameDecoder::new();
    frame.init(&mut source).map_err(|_| BAD_ZSTANDARD)?;
    output.check_room(frame.content_size())?;
    while !frame.is_finished() {
        frame.decode_blocks(&mut source, BlockDecodingStrategy::UptoBlocks(1)).map_err(|_| BAD_ZSTANDARD)?;
        while let length @ 1.. = frame.read(chunk).map_err(|_| BAD_ZSTANDARD)? {
            output.write(&chunk[..length])?;
        }
    }
    let checksum = frame.get_checksum_from_data();
    if checksum.is_some() && checksum != frame.get_calculated_checksum() {
        return Err("fails its Zstandard checksum".into());
    }
    Ok(source.into_inner().1)
}

fn zlib(mut stream: &[u8], output: &mut Bounded<'_>) -> Result<(), String> {
    let mut state = InflateState::new_boxed(DataFormat::Zlib);
    let mut chunk = vec![0; CHUNK_BYTES];
    loop {
        let step = inflate(&mut state, stream, &mut chunk, MZFlush::None);
        stream = &stream[step.bytes_consumed..];
        output.write(&chunk[..step.bytes_written])?;
        match step.status {
            Ok(MZStatus::StreamEnd) => return Ok(()),
            Ok(MZStatus::Ok) if step.bytes_consumed + step.bytes_written > 0 => {}
            _ => return Err("is not a valid zlib stream".into()),
        }
    }
}
