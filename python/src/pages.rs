//! Getting fresh memory from the system in few steps. Faulting it in page by page takes longer than
//! coding into it.

/// Prepares `room`, whose contents are not needed. Its first `expected` bytes will probably be written.
pub fn prepare(room: &mut [u8], expected: usize) {
    advise(room, true, expected);
}

/// The first half of [`prepare`], which keeps the contents. It waits for any thread that is in the second, so it suits a time
/// before threads start.
pub fn ask_for_huge(room: &mut [u8]) {
    advise(room, true, 0);
}

/// The second half of [`prepare`], for all of `room`. It may clear any of it.
pub fn populate(room: &mut [u8]) {
    advise(room, false, room.len());
}

#[cfg(target_os = "linux")]
fn advise(room: &mut [u8], asks_for_huge: bool, expected: usize) {
    const HUGE_PAGE_LEN: usize = 2 << 20;
    /// The allocator mostly serves less from memory that it has used before.
    const MIN_LEN: usize = 512 << 10;

    if room.len() < MIN_LEN {
        return;
    }
    // SAFETY: this only asks for a number.
    let page_len = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
    let base = room.as_mut_ptr();
    let advise = |start: usize, end: usize, advice| {
        if start < end {
            let start = start - start % page_len;
            // SAFETY: each of these pages holds some of `room`. Only `MADV_DONTNEED` changes any
            // contents, and its pages lie wholly inside. A system that refuses is only slower.
            unsafe { libc::madvise(base.with_addr(start).cast(), end - start, advice) };
        }
    };
    let (start, end) = (base.addr(), base.addr() + room.len());
    let is_mapped_before = |end: usize| {
        let (page, mut state) = (base.with_addr(end - end % page_len - page_len), 0);
        // SAFETY: this writes one byte, about one page.
        unsafe { libc::mincore(page.cast(), 1, &mut state) == 0 && state & 1 == 1 }
    };
    // Advice makes other threads wait, and memory that is being used again needs none. The last
    // page tells nothing, since the allocator writes there.
    if is_mapped_before(end) {
        return;
    }
    let Some(first_huge) = start.checked_next_multiple_of(HUGE_PAGE_LEN) else { return };
    let huge = first_huge..end - end % HUGE_PAGE_LEN;
    if asks_for_huge && !huge.is_empty() {
        // For all of it, since advice for a part would split the allocator's mapping.
        advise(start, end, libc::MADV_HUGEPAGE);
    }
    let expected_end = start + expected.min(room.len());
    // One small page, left by an earlier allocation, rules out a huge one around it.
    let mut starts = (huge.start..huge.end.min(expected_end)).step_by(HUGE_PAGE_LEN);
    if page_len <= HUGE_PAGE_LEN
        && let Some(fresh) = starts.find(|start| !is_mapped_before(start + HUGE_PAGE_LEN))
    {
        advise(fresh, huge.end, libc::MADV_DONTNEED);
    }
    // The ends are too short for huge pages.
    advise(start, huge.start.min(expected_end), libc::MADV_POPULATE_WRITE);
    advise(huge.end.max(huge.start), expected_end, libc::MADV_POPULATE_WRITE);
}

#[cfg(not(target_os = "linux"))]
fn advise(_room: &mut [u8], _asks_for_huge: bool, _expected: usize) {}
