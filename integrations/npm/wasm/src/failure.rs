//! Errors, with the codes that JavaScript tells them by.

use bcn_wgpu::Error;
use wasm_bindgen::JsValue;

use crate::object::object;

pub struct Failure {
    code: &'static str,
    message: String,
}

impl Failure {
    pub fn bad_argument(message: String) -> Self {
        Self { code: "bad-argument", message }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::UnknownContainer { .. } => "unknown-container",
            Error::UnsupportedFormat { .. } => "not-bc",
            Error::Malformed { .. } | Error::TooShort { .. } | Error::InvalidLayout { .. } => "damaged",
            Error::OutOfRange { .. } | Error::Misaligned { .. } => "bad-argument",
            Error::FileLimit { .. } => "file-limit",
            Error::DeviceLimit { .. } => "device-limit",
            Error::OutOfMemory { .. } => "out-of-memory",
            _ => "unsupported",
        };
        Self { code, message: error.to_string() }
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        object! { code: failure.code, message: failure.message }
    }
}
