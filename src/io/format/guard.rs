//! Calls another crate's decoder that may panic on damaged input.

use std::cell::Cell;

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// The result of `decode`, or `None` if it panicked. What it was working on must not be used again.
#[cfg(feature = "parquet")]
pub(in crate::io) fn guarded<T>(decode: impl FnOnce() -> T) -> Option<T> {
    let before = GUARDED.replace(true);
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(decode));
    GUARDED.set(before);
    result.ok()
}

/// Tells a panic hook that this thread's panic will be caught and reported as bad input.
pub fn panic_is_caught() -> bool {
    GUARDED.get()
}
