//! Keeping the optimiser from rearranging a loop that is already in its best order.

/// A value that fits in one register.
pub(crate) trait Pin: Copy {
    /// The same value, which the optimiser must have in a register at this point and knows nothing
    /// about afterwards. It emits no instruction. Without it, LLVM delays the updates of interleaved
    /// streams until it runs out of registers, and turns running pointers back into sums.
    fn pin(self) -> Self;
}

macro_rules! pin {
    ($($type:ty),*) => {$(
        impl Pin for $type {
            #[inline(always)]
            #[allow(unused_mut)]
            fn pin(mut self) -> Self {
                #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
                // SAFETY: the template is a comment, so the register keeps its value.
                unsafe {
                    core::arch::asm!("/* {0} */", inout(reg) self, options(nostack, preserves_flags));
                }
                self
            }
        }
    )*};
}

pin!(u64, usize, isize, *const u8, *mut u8);

/// Makes the optimiser keep `value` in memory, and forget what it holds there at every pin.
#[inline(always)]
pub(crate) fn in_memory<T>(value: &mut T) -> &mut T {
    core::ptr::from_mut(value).cast::<u8>().pin();
    value
}
