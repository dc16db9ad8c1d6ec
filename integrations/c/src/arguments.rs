//! The kinds of pointer that C passes. Each checks what can be checked, so that the functions need little `unsafe`.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::slice;

use crate::failure::{Failure, Result, Status};
use crate::structs::Growing;

pub fn null(name: &str) -> Failure {
    Failure::argument(format!("`{name}` is null"))
}

/// The size that the caller's struct says it has.
fn stated_size<T: Growing>(pointer: *const T) -> Result<usize> {
    // Every struct shares this one copy of the code.
    #[inline(never)]
    fn check(size: Option<&usize>, least: usize, name: &str) -> Result<usize> {
        let size = *size.ok_or_else(|| Failure::argument(format!("the {name} is null")))?;
        // The upper bound catches most structs whose size was never set.
        if !(least..4096).contains(&size) {
            return Err(Failure::argument(format!("struct_size is {size}, but must be sizeof({name})")));
        }
        Ok(size)
    }
    // SAFETY: Only C makes the pointers that come here, and every release of the struct starts with its size.
    check(unsafe { pointer.cast::<usize>().as_ref() }, T::LEAST_SIZE, T::NAME)
}

#[inline(never)]
fn check_later_fields(bytes: &[u8], name: &str) -> Result {
    if bytes.iter().any(|&byte| byte != 0) {
        return Err(Failure(Status::Unsupported, format!("the {name} sets fields of a later release")));
    }
    Ok(())
}

/// A struct that the caller has filled in.
#[repr(transparent)]
pub struct In<T>(pub *const T);

impl<T: Growing> In<T> {
    /// Fields that the caller's release lacks are 0. Those that this release lacks must be.
    pub fn read(self) -> Result<T> {
        let (size, mut value) = (stated_size(self.0)?, T::empty());
        let known = size.min(size_of::<T>());
        // SAFETY: The caller's struct has `size` bytes.
        let unknown = unsafe {
            (&raw mut value).cast::<u8>().copy_from_nonoverlapping(self.0.cast(), known);
            slice::from_raw_parts(self.0.cast::<u8>().add(known), size - known)
        };
        check_later_fields(unknown, T::NAME)?;
        Ok(value)
    }

    /// The first of so many, which lie as far apart as their size says.
    pub fn read_all(self, count: usize) -> Result<Vec<T>> {
        let stride = if count == 0 { 0 } else { stated_size(self.0)? };
        let one = |number: usize| Self(self.0.wrapping_byte_add(number * stride));
        let same_size = |number| match stated_size(one(number).0)? == stride {
            true => one(number).read(),
            false => {
                Err(Failure::argument(format!("{} {number} has another struct_size than the first", T::NAME)))
            }
        };
        (0..count).map(same_size).collect()
    }

    pub fn or_defaults(self) -> Result<T> {
        if self.0.is_null() { Ok(T::empty()) } else { self.read() }
    }
}

/// A struct that we fill in.
#[repr(transparent)]
pub struct Out<T>(*mut T);

impl<T: Growing> Out<T> {
    /// Leaves its size, and any fields of a later release, as they are.
    pub fn write(self, value: T) -> Result {
        let (start, end) = (size_of::<usize>(), stated_size(self.0)?.min(size_of::<T>()));
        // SAFETY: Both structs have at least `end` bytes.
        unsafe {
            let fields = (&raw const value).cast::<u8>().add(start);
            self.0.cast::<u8>().add(start).copy_from_nonoverlapping(fields, end - start);
        }
        Ok(())
    }
}

/// A place for a number or a handle.
pub type Place<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// The handle is null if this fails.
pub fn create<T>(place: Place<'_, *const T>, name: &str, make: impl FnOnce() -> Result<*const T>) -> Result {
    let handle = place.ok_or_else(|| null(name))?.write(std::ptr::null());
    *handle = make()?;
    Ok(())
}

fn check_memory(start: *const c_void, size: usize, name: &str) -> Result {
    if start.is_null() {
        return Err(null(name));
    }
    if size > isize::MAX as usize || start.addr().checked_add(size).is_none() {
        return Err(Failure::argument(format!("the size of `{name}` is {size}, which no memory has")));
    }
    Ok(())
}

/// # Safety
///
/// Unless it is null, `start` has `size` bytes that stay as they are for `'a`.
pub unsafe fn bytes<'a>(start: *const c_void, size: usize, name: &str) -> Result<&'a [u8]> {
    check_memory(start, size, name)?;
    // SAFETY: As above.
    Ok(unsafe { slice::from_raw_parts(start.cast(), size) })
}

/// The first `needed` bytes of the caller's buffer. Other threads may be writing the rest.
///
/// # Safety
///
/// Unless it is null, `start` has `size` bytes, of which nothing else uses those that we write during `'a`.
pub unsafe fn buffer<'a>(start: *mut c_void, size: usize, needed: usize, name: &str) -> Result<&'a mut [u8]> {
    check_memory(start, size, name)?;
    check_size(name, needed, size)?;
    // SAFETY: As above.
    Ok(unsafe { slice::from_raw_parts_mut(start.cast(), needed) })
}

pub fn check_size(name: &str, needed: usize, size: usize) -> Result {
    if size < needed {
        return Err(Failure(
            Status::TooShort,
            format!("`{name}` is too short: {needed} bytes needed, {size} found"),
        ));
    }
    Ok(())
}

/// One of a list, by the caller's number for it.
pub fn pick<'a, T>(list: &'a [T], number: usize, name: &str) -> Result<&'a T> {
    list.get(number).ok_or_else(|| absent(name, number, list.len()))
}

pub fn absent(name: &str, number: usize, count: usize) -> Failure {
    Failure::argument(format!("there is no {name} {number}, as there are {count}"))
}

pub fn unknown(name: &str, value: u32) -> Failure {
    Failure::argument(format!("{value} is no {name}"))
}

pub fn switch(value: u32, name: &str) -> Result<bool> {
    if value > 1 {
        Err(Failure::argument(format!("`{name}` is {value}, but must be 0 or 1")))
    } else {
        Ok(value == 1)
    }
}

/// From the lowest bit up.
pub fn flags<const COUNT: usize>(bits: u32, name: &str) -> Result<[bool; COUNT]> {
    if bits >> COUNT != 0 {
        return Err(unknown(name, bits));
    }
    Ok(std::array::from_fn(|bit| bits >> bit & 1 == 1))
}

/// A field in which 0 stands for a default.
pub fn given<T: Default + PartialEq>(value: T) -> Option<T> {
    (value != T::default()).then_some(value)
}

/// A later release may give it a meaning.
pub fn reserved(value: usize) -> Result {
    if value == 0 { Ok(()) } else { Err(Failure(Status::Unsupported, "`reserved` must be 0".into())) }
}
