//! Pointers in, and statuses out.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// No array has more numbers than this, so a larger count is a slip, such as a negative one.
const MOST_NUMBERS: usize = kinetempo::io::size::ROWS * kinetempo::io::size::JOINTS;

/// How a call ended. The first three are also the exit statuses of the command.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(non_camel_case_types)]
pub enum Status {
    /// It succeeded.
    KINETEMPO_OK = 0,
    /// The request is well formed, but no motion meets it, or a check has found a violation or no proof.
    KINETEMPO_IMPOSSIBLE = 1,
    /// The request is malformed or incomplete.
    KINETEMPO_BAD_INPUT = 2,
    /// kinetempo has a bug.
    KINETEMPO_INTERNAL_ERROR = 3,
}

pub(crate) struct Fault(pub(crate) Status, pub(crate) String);

pub(crate) type Outcome<T = ()> = Result<T, Fault>;

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

impl<E: Into<kinetempo::Error>> From<E> for Fault {
    fn from(error: E) -> Self {
        let error = error.into();
        Self(
            if error.is_bad_input() { Status::KINETEMPO_BAD_INPUT } else { Status::KINETEMPO_IMPOSSIBLE },
            error.to_string(),
        )
    }
}

pub(crate) fn bad_input(message: impl ToString) -> Fault {
    Fault(Status::KINETEMPO_BAD_INPUT, message.to_string())
}

pub(crate) fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// Does `work`, and lets no panic out.
pub(crate) fn guarded(work: impl FnOnce() -> Outcome) -> Status {
    let bug = |_| Err(Fault(Status::KINETEMPO_INTERNAL_ERROR, "kinetempo has a bug; stderr says where".to_owned()));
    let Err(Fault(status, message)) = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(bug) else {
        return Status::KINETEMPO_OK;
    };
    // While a thread ends, there is nobody left to read it.
    let _ = MESSAGE.try_with(|last| last.replace(c_text(&message)));
    status
}

/// The message of the last call that failed on this thread. It is valid until the next one that does.
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_last_error() -> *const c_char {
    MESSAGE.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn kinetempo_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A handle or a result, which C passes as a pointer that may be null.
pub(crate) fn given<T>(pointer: Option<T>, name: &str) -> Outcome<T> {
    pointer.ok_or_else(|| bad_input(format!("`{name}` is null")))
}

/// Sets `out` to a new handle from `make`, or to null.
pub(crate) fn made<T>(out: Option<&mut *mut T>, make: impl FnOnce() -> Outcome<T>) -> Status {
    guarded(|| {
        let out = given(out, "out")?;
        *out = std::ptr::null_mut();
        *out = Box::into_raw(Box::new(make()?));
        Ok(())
    })
}

/// Sets `out` to what `find` gives.
pub(crate) fn told<T>(out: Option<&mut T>, find: impl FnOnce() -> Outcome<T>) -> Status {
    guarded(|| {
        *given(out, "out")? = find()?;
        Ok(())
    })
}

/// # Safety
/// `handle` is null, or is from [`made`] and is not used again.
pub(crate) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: the caller gives up a handle that was a box.
        drop(unsafe { Box::from_raw(handle) });
    }
}

/// # Safety
/// `pointer` is null, or points to text that ends in a zero.
pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Outcome<&'a str> {
    given((!pointer.is_null()).then_some(()), name)?;
    // SAFETY: it is not null, and the caller answers for the rest.
    unsafe { CStr::from_ptr(pointer) }.to_str().map_err(|_| bad_input(format!("`{name}` is not UTF-8")))
}

fn check_array(pointer: *const f64, count: usize, name: &str) -> Outcome {
    match count {
        _ if pointer.is_null() => given(None, name),
        _ if !pointer.is_aligned() => Err(bad_input(format!("`{name}` is not aligned for doubles"))),
        1..=MOST_NUMBERS => Ok(()),
        _ => Err(bad_input(format!("`{name}` must have from 1 to {MOST_NUMBERS} numbers, not {count}"))),
    }
}

/// # Safety
/// `pointer` is null, or points to `count` numbers.
pub(crate) unsafe fn numbers<'a>(pointer: *const f64, count: usize, name: &str) -> Outcome<&'a [f64]> {
    check_array(pointer, count, name)?;
    // SAFETY: it is aligned and not null, and the caller answers for the count.
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// Writes one number for each of `values`, of which there must be `count`.
///
/// # Safety
/// `pointer` is null, or points to room for `count` numbers.
pub(crate) unsafe fn fill(
    pointer: *mut f64,
    count: usize,
    name: &str,
    values: impl ExactSizeIterator<Item = f64>,
) -> Outcome {
    check_array(pointer, count, name)?;
    if count != values.len() {
        return Err(bad_input(format!("`{name}` has room for {count} numbers, but there are {} joints", values.len())));
    }
    // SAFETY: each index is below the count, for which the caller answers. Nothing is read.
    values.enumerate().for_each(|(index, value)| unsafe { pointer.add(index).write(value) });
    Ok(())
}

/// `values` as rows of so many `joints`.
pub(crate) fn rows<'a>(values: &'a [f64], joints: usize, name: &str) -> Outcome<Vec<&'a [f64]>> {
    if !values.len().is_multiple_of(joints) {
        return Err(bad_input(format!("`{name}` has {} numbers, which are not rows of {joints} joints", values.len())));
    }
    Ok(values.chunks(joints).collect())
}
