//! Reading and writing an array whose items are not side by side, last index first.

use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::ptr;

#[derive(Clone, Copy)]
pub struct Axis {
    pub len: usize,
    pub stride: isize,
}

/// A position in an array that is made of equal runs of bytes.
pub struct Cursor<'a> {
    /// The start of the current run.
    run: *mut u8,
    run_len: usize,
    /// How much of that run is behind the position.
    done: usize,
    /// From the innermost outwards, each with the index along it.
    axes: Vec<(Axis, usize)>,
    is_at_end: bool,
    is_writable: bool,
    memory: PhantomData<&'a [u8]>,
}

// SAFETY: the memory belongs to no thread.
unsafe impl Send for Cursor<'_> {}

impl Cursor<'_> {
    /// There must be an axis, and no length may be zero. Every run must stay readable for the
    /// cursor's lifetime, and writable if that is claimed.
    pub unsafe fn new(first: *mut u8, run_len: usize, axes: Vec<Axis>, is_writable: bool) -> Self {
        let axes = axes.into_iter().map(|axis| (axis, 0)).collect();
        Self {
            run: first,
            run_len,
            done: 0,
            axes,
            is_at_end: false,
            is_writable,
            memory: PhantomData,
        }
    }

    /// Moves a new cursor past `len` bytes.
    pub fn skip(&mut self, len: usize) {
        let mut runs = len / self.run_len;
        self.done = len % self.run_len;
        for (axis, index) in &mut self.axes {
            (*index, runs) = (runs % axis.len, runs / axis.len);
            self.run = self.run.wrapping_offset(axis.stride.wrapping_mul(*index as isize));
        }
        self.is_at_end = runs > 0;
    }

    /// Passes up to `len` bytes, and returns how many. `copy` gets the address of each piece, the
    /// number of bytes before it, and its length.
    #[inline(always)]
    fn walk(&mut self, len: usize, copy: impl Fn(*mut u8, usize, usize)) -> usize {
        let mut passed = 0;
        while passed < len && !self.is_at_end {
            let (axis, index) = self.axes[0];
            let whole_runs = ((len - passed) / self.run_len).min(axis.len - index);
            if self.done > 0 || whole_runs == 0 {
                let piece = (self.run_len - self.done).min(len - passed);
                copy(self.run.wrapping_add(self.done), passed, piece);
                passed += piece;
                self.done = (self.done + piece) % self.run_len;
                self.advance(usize::from(self.done == 0));
                continue;
            }
            let copy_runs = |run_len: usize| {
                for step in 0..whole_runs {
                    let run = self.run.wrapping_offset(axis.stride * step as isize);
                    copy(run, passed + step * run_len, run_len);
                }
            };
            // A copy of a known length is one instruction.
            match self.run_len {
                1 => copy_runs(1),
                2 => copy_runs(2),
                4 => copy_runs(4),
                8 => copy_runs(8),
                run_len => copy_runs(run_len),
            }
            passed += whole_runs * self.run_len;
            self.advance(whole_runs);
        }
        passed
    }

    /// Goes on by some runs, at most to the end of the innermost axis.
    fn advance(&mut self, mut steps: usize) {
        for (axis, index) in &mut self.axes {
            *index += steps;
            self.run = self.run.wrapping_offset(axis.stride.wrapping_mul(steps as isize));
            if *index < axis.len {
                return;
            }
            self.run = self.run.wrapping_offset(axis.stride.wrapping_mul(-(axis.len as isize)));
            (*index, steps) = (0, 1);
        }
        self.is_at_end = true;
    }
}

impl Read for Cursor<'_> {
    fn read(&mut self, dst: &mut [u8]) -> io::Result<usize> {
        let start = dst.as_mut_ptr();
        // SAFETY: each piece lies within a run, and within `dst`.
        Ok(self.walk(dst.len(), |piece, at, len| unsafe { ptr::copy(piece, start.add(at), len) }))
    }
}

impl Write for Cursor<'_> {
    fn write(&mut self, src: &[u8]) -> io::Result<usize> {
        assert!(self.is_writable);
        let start = src.as_ptr();
        // SAFETY: each piece lies within a writable run, and within `src`.
        Ok(self.walk(src.len(), |piece, at, len| unsafe { ptr::copy(start.add(at), piece, len) }))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
