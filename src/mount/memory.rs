//! Tuning the C library's allocator for a daemon. This is the only `unsafe` code.

#![allow(unsafe_code)]

/// Sets the allocator up for a program that runs for long. To be called before there are other threads.
#[cfg_attr(not(target_env = "gnu"), allow(dead_code))]
pub(crate) fn tune_for_daemon() {
    /// Threads that share a heap wait for each other, and each heap keeps some memory spare.
    const HEAPS: i32 = 8;
    const SPARE_BYTES: i32 = 2 << 20;
    /// Anything larger is mapped by itself, and so given back when it is freed.
    const LARGEST_IN_HEAP: i32 = 1 << 20;
    #[cfg(target_env = "gnu")]
    // SAFETY: `mallopt` takes no pointer, and only tunes later allocations.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, HEAPS);
        libc::mallopt(libc::M_TRIM_THRESHOLD, SPARE_BYTES);
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_IN_HEAP);
    }
}

/// The C library keeps freed memory for itself until it is asked for it.
pub(crate) fn return_free() {
    #[cfg(target_env = "gnu")]
    // SAFETY: `malloc_trim` takes no pointer, and may be called from any thread at any time.
    unsafe {
        libc::malloc_trim(0);
    }
}
