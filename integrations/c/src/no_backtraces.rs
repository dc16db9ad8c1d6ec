//! Leaves out Rust's code for printing a backtrace, which is 230 KB that no option of the compiler removes.
//!
//! All of it is reached through the system's function below. Given this one instead, the optimiser finds that code
//! unused. CMake builds this module only where it then hides the symbol, so a program still gets the real one.

use std::ffi::{c_int, c_void};

#[unsafe(no_mangle)]
extern "C" fn _Unwind_Backtrace(_visit: *const c_void, _context: *mut c_void) -> c_int {
    const END_OF_STACK: c_int = 5;
    END_OF_STACK
}
