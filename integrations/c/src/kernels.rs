//! Finding a kernel among those that `../kernels.rs` wrote as C.

use std::ffi::c_void;

use crate::arguments::{Out, null};
use crate::failure::{Failure, Status, guarded};
use crate::formats::{Conversion, to_format};
use crate::structs::Kernel;

/// Twin of `bcn_language` in `../kernels.rs`.
#[repr(C)]
struct Language {
    entries: *const Entry,
    count: usize,
}

#[repr(C)]
struct Entry {
    format: u32,
    output: u32,
    code: *const c_void,
    code_size: usize,
    tables: *const c_void,
    tables_size: usize,
}

#[unsafe(no_mangle)]
extern "C" fn bcn_get_kernel(
    language: Option<&Language>,
    format: u32,
    output: u32,
    kernel: Out<Kernel>,
) -> Status {
    guarded(|| {
        Conversion::new(to_format(format)?, output)?;
        let language = language.ok_or_else(|| null("language"))?;
        // SAFETY: Only the generated source makes one, from a static array.
        let entries = unsafe { std::slice::from_raw_parts(language.entries, language.count) };
        let found = entries.iter().find(|entry| (entry.format, entry.output) == (format, output));
        let &Entry { code, code_size, tables, tables_size, .. } =
            found.ok_or_else(|| Failure(Status::Unsupported, "native blocks need no kernel".into()))?;
        kernel.write(Kernel { struct_size: 0, code, code_size, tables, tables_size })
    })
}
