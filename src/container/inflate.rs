//! Inflating KTX2 levels, never past their size.

use std::io::Read;

use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZFlush, MZStatus};
use ruzstd::decoding::StreamingDecoder;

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

/// Inflates `(stream, size)` pairs, one after the other, into one vector.
pub(super) fn inflate_levels(scheme: Scheme, levels: &[(&[u8], u64)]) -> Result<Vec<u8>> {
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
    let mut data = try_with_capacity(total)?;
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

fn zstandard(mut stream: &[u8], output: &mut Bounded<'_>) -> Result<(), String> {
    const MAGIC: &[u8] = b"\x28\xB5\x2F\xFD";
    const DAMAGED: &str = "is not a valid Zstandard stream";
    let mut chunk = vec![0; CHUNK_BYTES];
    loop {
        let mut frame = StreamingDecoder::new(&mut stream).map_err(|_| DAMAGED)?;
        output.check_room(frame.decoder.content_size())?;
        loop {
            match frame.read(&mut chunk).map_err(|_| DAMAGED)? {
                0 => break,
                length => output.write(&chunk[..length])?,
            }
        }
        let checksum = frame.decoder.get_checksum_from_data();
        if checksum.is_some() && checksum != frame.decoder.get_calculated_checksum() {
            return Err("fails its Zstandard checksum".into());
        }
        if !stream.starts_with(MAGIC) {
            return Ok(());
        }
    }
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
