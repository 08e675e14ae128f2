//! The one place where memory that nobody has written becomes `&mut [u8]`.
//!
//! Clearing an output first would be one more pass over it. No result depends on
//! what an output or scratch space held before. But kernels do load such bytes, in the unused part of a
//! step, and to Rust even that is undefined. So they are given *some* value first, at no cost: assembly
//! that gets a pointer may write through it, so after an empty block of it the compiler must take every
//! byte as written. Targets without assembly, and Miri, clear the memory instead.
//!
//! Those values are an earlier owner's, so none may be handed out. Debug builds check that: they fill the
//! memory with a pattern, and look for it in the result. Nor may a bound rest on them: a page that an
//! allocator gave back with `MADV_FREE` can turn to zeros between two reads, until it is written.

use core::mem::MaybeUninit;

/// Lends `room` to `fill`, which writes its front and returns how many bytes that has. Returns those.
///
/// This is for the crate's own bindings, and is no part of its API.
///
/// # Errors
///
/// Those of `fill`.
///
/// # Safety
///
/// `fill` writes every byte that it counts, and nothing that it does depends on a byte that it has not
/// written. This crate's coders keep to that. Only debug builds check any of it, so safe code cannot call this:
///
/// ```compile_fail,E0133
/// let mut room = [core::mem::MaybeUninit::uninit(); 8];
/// let _ = huffkraft::__fill_unwritten(&mut room, |room| Ok::<_, ()>(room.len()));
/// ```
#[inline]
pub unsafe fn fill_unwritten<E>(
    room: &mut [MaybeUninit<u8>],
    fill: impl FnOnce(&mut [u8]) -> Result<usize, E>,
) -> Result<&[u8], E> {
    let room = lend(room);
    let len = fill(room)?;
    check_written(&room[..len]);
    Ok(&room[..len])
}

/// `room`, with unspecified values.
#[inline(always)]
pub(super) fn lend(room: &mut [MaybeUninit<u8>]) -> &mut [u8] {
    core::cfg_select! {
        all(
            not(miri),
            any(
                target_arch = "x86",
                target_arch = "x86_64",
                target_arch = "arm",
                target_arch = "aarch64",
                target_arch = "riscv32",
                target_arch = "riscv64",
                target_arch = "s390x",
            ),
        ) => {
            // SAFETY: the template is a comment.
            unsafe {
                core::arch::asm!("/* {0} */", in(reg) room.as_mut_ptr(), options(nostack, preserves_flags));
            }
        }
        _ => {
            room.fill(MaybeUninit::new(0));
        }
    }
    // SAFETY: every byte has a value now, as the top of this file argues, and any value is a `u8`.
    let room = unsafe { room.assume_init_mut() };
    if cfg!(debug_assertions) {
        fill_with_pattern(room);
    }
    room
}

/// In a debug build, panics if `bytes`, the front of what was lent, still hold a word of the pattern.
#[inline]
pub(crate) fn check_written(bytes: &[u8]) {
    debug_assert!(!bytes.as_chunks().0.contains(&pattern(bytes)), "unwritten memory is handed out");
}

/// It depends on the address, so that data which was copied from other such memory does not match.
fn pattern(room: &[u8]) -> [u8; 8] {
    (!(room.as_ptr().addr() as u64)).wrapping_mul(0x9E37_79B9_7F4A_7C15).to_le_bytes()
}

/// Doubles the filled part each time, which is quick even without optimisation.
fn fill_with_pattern(room: &mut [u8]) {
    let (pattern, mut filled) = (pattern(room), room.len().min(8));
    room[..filled].copy_from_slice(&pattern[..filled]);
    while filled < room.len() {
        let len = filled.min(room.len() - filled);
        room.copy_within(..len, filled);
        filled += len;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn claim(written: usize, claimed: usize) -> alloc::vec::Vec<u8> {
        let fill = |room: &mut [u8]| {
            room[..written].fill(7);
            Ok::<_, ()>(claimed)
        };
        let mut room = [MaybeUninit::uninit(); 100];
        // SAFETY: only a debug build claims more than it wrote, and that panics.
        unsafe { fill_unwritten(&mut room, fill) }.unwrap().to_vec()
    }

    #[test]
    fn the_written_front_is_handed_out() {
        assert_eq!(claim(60, 50), [7; 50]);
    }

    #[test]
    #[cfg(all(debug_assertions, panic = "unwind"))]
    #[should_panic = "unwritten memory is handed out"]
    fn a_debug_build_hands_out_no_more() {
        claim(60, 80);
    }
}
