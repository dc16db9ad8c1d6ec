//! The functions of `include/bcn.h`, which documents them.
//!
//! All `unsafe` trusts what that header asks of the caller: a pointer is null, or valid for its size and its use.

mod arguments;
mod decode;
mod device;
mod failure;
mod formats;
mod image;
mod kernels;
#[cfg(hides_symbols)]
mod no_backtraces;
mod plan;
mod regions;
mod release;
mod structs;
