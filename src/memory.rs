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

/// Has all threads share one heap, so that what one evicts from the cache another can use.
/// Otherwise a daemon grows a third larger. To be called before there are other threads.
#[cfg(feature = "fuse")]
pub(crate) fn share_one_heap() {
    #[cfg(target_env = "gnu")]
    // SAFETY: `mallopt` takes no pointer, and only tunes later allocations.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 << 20);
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
