//! JavaScript's names for the library's values.

use std::fmt::Display;

use bcn_wgpu::wgpu::Features;
use bcn_wgpu::{Format, Output, Route, Shape};

use crate::failure::Failure;

/// By WebGPU's names.
pub const FEATURES: [(&str, Features); 5] = [
    ("texture-compression-bc", Features::TEXTURE_COMPRESSION_BC),
    ("texture-compression-bc-sliced-3d", Features::TEXTURE_COMPRESSION_BC_SLICED_3D),
    ("texture-compression-astc", Features::TEXTURE_COMPRESSION_ASTC),
    ("texture-compression-etc2", Features::TEXTURE_COMPRESSION_ETC2),
    ("texture-formats-tier1", Features::TEXTURE_FORMAT_16BIT_NORM),
];

pub fn parse_format(name: &str) -> Result<Format, Failure> {
    parse("format", name, Format::ALL)
}

pub fn parse_output(name: &str) -> Result<Output, Failure> {
    parse("output", name, Output::ALL)
}

pub fn parse_route(name: &str) -> Result<Route, Failure> {
    parse("route", name, &[Route::Native, Route::Kernels, Route::Reference])
}

pub fn shape_name(shape: Shape) -> &'static str {
    match shape {
        Shape::D2Array(_) => "2d-array",
        Shape::Cube | Shape::PartialCube(_) => "cube",
        Shape::CubeArray(_) => "cube-array",
        Shape::D3(_) => "3d",
        Shape::D3Array { .. } => "3d-array",
        _ => "2d",
    }
}

pub fn parse<T: Copy + Display>(option: &str, name: &str, choices: &[T]) -> Result<T, Failure> {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    let found = names.iter().position(|choice| choice == name).map(|index| choices[index]);
    found.ok_or_else(|| {
        Failure::bad_argument(format!("{option} is \"{name}\", but must be one of {}", names.join(", ")))
    })
}
