//! What safe Rust cannot ask of the system. All of the command's `unsafe` is here.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::c_int;
use std::io::Write;
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::exit::Exit;

/// The system's allocator, but running out of memory is a message and an exit code, where Rust would abort.
struct ExitWhenFull;

#[global_allocator]
static ALLOCATOR: ExitWhenFull = ExitWhenFull;

// SAFETY: each method passes its arguments, with its caller's promises about them, to the system's allocator.
unsafe impl GlobalAlloc for ExitWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { out_of_memory() } else { memory }
}

/// Nothing here may allocate.
#[cold]
fn out_of_memory() -> ! {
    static TOLD: AtomicBool = AtomicBool::new(false);
    if TOLD.swap(true, Ordering::Relaxed) {
        // Another thread is telling the user, and will end the process.
        std::thread::sleep(std::time::Duration::from_secs(1));
    } else {
        let message = b"augmatch: out of memory; if the edges do not fit, augmatch stream needs far less\n";
        let _ = std::io::stderr().write_all(message);
    }
    signal_hook::low_level::exit(Exit::Failed as c_int)
}

/// Whether this process was started with `signal` ignored, as `nohup` does with SIGHUP.
#[cfg(unix)]
pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills in the current one.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
pub fn is_ignored(_: c_int) -> bool {
    false
}

/// Has the system kill the process that `command` starts when this thread ends. Only Linux can.
pub fn kill_with_this_thread(command: &mut Command) {
    // SAFETY: between fork and exec, the closure makes one system call and touches no memory.
    #[cfg(target_os = "linux")]
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
            Ok(())
        });
    }
    #[cfg(not(target_os = "linux"))]
    let _ = command;
}

/// Has the allocator give large blocks back to the system as soon as they are freed.
///
/// glibc otherwise learns to keep them, in a pool for each thread. A process of a cluster has two threads for each other
/// process, whose pools would hold as much as the solve itself.
pub fn return_freed_memory() {
    // SAFETY: these calls only set numbers that the allocator reads under its own lock.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 << 20);
    }
}
