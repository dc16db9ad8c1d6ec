//! Errors and panics, as codes with a message.

use std::any::Any;
use std::cell::Cell;
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind};

use bcn_wgpu::Error;

/// Twin of `bcn_status`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u32)]
pub enum Status {
    Ok,
    Argument,
    TooShort,
    NotBc,
    Damaged,
    Limit,
    Unsupported,
    OutOfMemory,
    FaultyKernel,
    Internal,
}

pub struct Failure(pub Status, pub String);

pub type Result<T = ()> = std::result::Result<T, Failure>;

impl Failure {
    pub fn argument(message: String) -> Self {
        Self(Status::Argument, message)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::InvalidLayout { .. } | Error::OutOfRange { .. } | Error::Misaligned { .. } => {
                Status::Argument
            }
            Error::TooShort { .. } => Status::TooShort,
            Error::UnknownContainer { .. } | Error::UnsupportedFormat { .. } => Status::NotBc,
            Error::Malformed { .. } => Status::Damaged,
            Error::FileLimit { .. } | Error::DeviceLimit { .. } => Status::Limit,
            Error::OutOfMemory { .. } => Status::OutOfMemory,
            _ => Status::Unsupported,
        };
        Self(status, error.to_string())
    }
}

thread_local! {
    // An array needs no destructor, which would keep a shared library from being unloaded.
    static MESSAGE: Cell<[u8; 256]> = const { Cell::new([0; 256]) };
}

/// Runs the body of a C function.
pub fn guarded(body: impl FnOnce() -> Result) -> Status {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(result) => result.map_or_else(report, |()| Status::Ok),
        Err(panic) => report_panic(panic),
    }
}

#[cold]
#[inline(never)]
fn report_panic(panic: Box<dyn Any + Send>) -> Status {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    report(Failure(Status::Internal, format!("a bug in bcn: {}", text.unwrap_or("a panic"))))
}

#[cold]
fn report(Failure(status, message): Failure) -> Status {
    MESSAGE.set(to_c_text(&message));
    status
}

/// As much of the text as fits before a 0.
pub fn to_c_text<const BYTES: usize>(text: &str) -> [u8; BYTES] {
    let (mut bytes, length) = ([0; BYTES], text.floor_char_boundary(BYTES - 1));
    bytes[..length].copy_from_slice(&text.as_bytes()[..length]);
    bytes
}

#[unsafe(no_mangle)]
extern "C" fn bcn_error_message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast())
}

#[test]
fn a_panic_becomes_an_error_and_its_message_is_cut_between_characters() {
    assert_eq!(guarded(|| panic!("{}", "€".repeat(100))), Status::Internal);
    let bytes = MESSAGE.get();
    let message = std::ffi::CStr::from_bytes_until_nul(&bytes).unwrap().to_str().unwrap();
    assert_eq!(message, format!("a bug in bcn: {}", "€".repeat(80)));
}
