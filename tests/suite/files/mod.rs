//! The rules of `docs/files.md`, on files that the tests build.

mod dds;
mod dds_faults;
mod ktx;
mod lengths;
mod refusals;

use bcn_wgpu::{Error, Image};

fn parse(file: &[u8]) -> Image<'static> {
    Image::parse(file).unwrap().into_owned()
}

fn refusal(file: &[u8]) -> Error {
    Image::parse(file).unwrap_err()
}
