//! Puts the start of the heap and large blocks on huge pages, where Linux gives them only on request.
//!
//! A graph of 100,000 edges is ranked in milliseconds, and page faults were up to a third of that.
//! In one of 10⁸ edges, most reads would also miss the cache of page addresses.

/// The largest block that glibc can be told to take from its heap.
#[cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
const LARGEST_BLOCK: usize = 32 << 20;

/// Does nothing if the system refuses. Memory is still taken only as it is touched.
#[cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
#[allow(unsafe_code)]
pub(super) fn prefer_huge_pages() {
    const LENGTH: usize = 30 << 20;
    const HUGE_PAGE: usize = 2 << 20;

    // SAFETY: the options and the advice change no byte. The advice covers only the block,
    // which is freed once. Neither block is read or written.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGEST_BLOCK as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * LARGEST_BLOCK as i32);
        let block = libc::malloc(LENGTH);
        if !block.is_null() {
            let skipped = block.addr().next_multiple_of(HUGE_PAGE) - block.addr();
            libc::madvise(block.byte_add(skipped), LENGTH - HUGE_PAGE, libc::MADV_HUGEPAGE);
            libc::free(block);
            // Using up the small pages before the first huge one spares their faults too.
            std::hint::black_box(libc::malloc(skipped));
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64")))]
pub(super) fn prefer_huge_pages() {}

/// For the program's allocator, with a block that it has just been given.
#[inline]
#[allow(unsafe_code, unused_variables)]
pub fn advise_huge_pages(block: *mut u8, size: usize) {
    #[cfg(all(target_os = "linux", target_env = "gnu", target_pointer_width = "64"))]
    if size >= LARGEST_BLOCK {
        // The block has a mapping of its own, a few bytes longer at each end. Advice for a part
        // would split that, and `realloc` could no longer move it without a copy.
        const PAGE: usize = 4096;
        let (start, length) = (block.addr() / PAGE * PAGE, size + 8 + block.addr() % PAGE);
        // SAFETY: the advice changes no byte, whatever lies in the range.
        unsafe { libc::madvise(block.with_addr(start).cast(), length, libc::MADV_HUGEPAGE) };
    }
}
