//! The edge to the system's memory management, and the only `unsafe` code.

#![allow(unsafe_code)]

use rustix::mm::{Advice, madvise};

const HUGE_PAGE: usize = 2 << 20;

/// An empty vector with room for `len` items, which are expected to come.
pub(crate) fn with_capacity<T>(len: usize) -> Vec<T> {
    let mut vector = Vec::with_capacity(len);
    prefer_huge_pages(vector.spare_capacity_mut());
    vector
}

/// Filling a large buffer page by page takes longer than converting what is in it.
fn prefer_huge_pages<T>(buffer: &mut [T]) {
    let start = buffer.as_mut_ptr().cast::<u8>();
    let skip = start.align_offset(HUGE_PAGE);
    let whole_pages = size_of_val(buffer).saturating_sub(skip) / HUGE_PAGE * HUGE_PAGE;
    if whole_pages > 0 {
        // SAFETY: the range lies within the buffer, and this advice changes no content.
        _ = unsafe { madvise(start.add(skip).cast(), whole_pages, Advice::LinuxHugepage) };
    }
}

/// Sets the allocator up for a program that runs for long. To be called before there are other threads.
#[cfg(feature = "fuse")]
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
#[cfg(feature = "fuse")]
pub(crate) fn return_free() {
    #[cfg(target_env = "gnu")]
    // SAFETY: `malloc_trim` takes no pointer, and may be called from any thread at any time.
    unsafe {
        libc::malloc_trim(0);
    }
}
