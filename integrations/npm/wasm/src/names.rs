//! The library's values, from JavaScript's names for them.

use std::fmt::Display;

use bcn_wgpu::{Format, Output, Route};

use crate::failure::Failure;

pub fn parse_format(name: &str) -> Result<Format, Failure> {
    parse("format", name, Format::ALL)
}

pub fn parse_output(name: &str) -> Result<Output, Failure> {
    parse("output", name, Output::ALL)
}

pub fn parse_route(name: &str) -> Result<Route, Failure> {
    parse("route", name, &[Route::Native, Route::Kernels, Route::Reference])
}

pub fn parse<T: Copy + Display>(option: &str, name: &str, choices: &[T]) -> Result<T, Failure> {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    let found = names.iter().position(|choice| choice == name).map(|index| choices[index]);
    found.ok_or_else(|| {
        Failure::bad_argument(format!("{option} is \"{name}\", but must be one of {}", names.join(", ")))
    })
}
