//! Streams over the caller's buffers: a Rust writer whose sink blocks when the output is full.

use std::ffi::c_int;
use std::io::{self, ErrorKind, Write};
use std::ptr;

use huffkraft::frame::{DecodeWriter, EncodeWriter};

use super::boundary::{INVALID, NULL, WRONG_STATE, buffers};
use super::status::Failure;

/// The input of a stream. A call takes bytes from `src + pos` up to `src + len`, and moves `pos`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct huffkraft_input {
    /// The buffer, which may be another one in each call.
    pub src: *const u8,
    /// The number of bytes in it.
    pub len: usize,
    /// How many of those have been taken.
    pub pos: usize,
}

/// The output of a stream. A call writes bytes from `dst + pos` up to `dst + cap`, and moves `pos`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct huffkraft_output {
    /// The buffer, which may be another one in each call.
    pub dst: *mut u8,
    /// The number of bytes that it has room for.
    pub cap: usize,
    /// How many of those have been written.
    pub pos: usize,
}

/// More input follows. Some output may be held back until then.
pub const HUFFKRAFT_ACTION_CONTINUE: c_int = 0;
/// More input follows, but all the output that this input allows is wanted now.
pub const HUFFKRAFT_ACTION_FLUSH: c_int = 1;
/// This is the last of the input.
pub const HUFFKRAFT_ACTION_END: c_int = 2;

/// All the input is taken, and the action is done. The stream goes on with more.
pub const HUFFKRAFT_STREAM_NEEDS_INPUT: c_int = 0;
/// The output is full. Make room, and call again with the same action and the rest of the input.
pub const HUFFKRAFT_STREAM_NEEDS_ROOM: c_int = 1;
/// The stream has ended, and all its output is written. The next call starts another.
pub const HUFFKRAFT_STREAM_FINISHED: c_int = 2;

/// What is left of the caller's output. It is written only during the call that set it.
#[derive(Debug)]
pub(super) struct Room {
    next: *mut u8,
    len: usize,
}

impl Room {
    pub(super) fn none() -> Self {
        Self { next: ptr::null_mut(), len: 0 }
    }
}

impl Write for Room {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = bytes.len().min(self.len);
        if len == 0 {
            return Err(ErrorKind::WouldBlock.into());
        }
        // SAFETY: the running call has `self.len` writable bytes at `next`, and `bytes` is our own.
        unsafe {
            self.next.copy_from_nonoverlapping(bytes.as_ptr(), len);
            self.next = self.next.add(len);
        }
        self.len -= len;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// What the two writers have in common.
pub(super) trait Writer: Write {
    fn room(&mut self) -> &mut Room;
    fn end(&mut self) -> io::Result<()>;
    fn is_at_frame_end(&self) -> bool;
}

impl Writer for EncodeWriter<Room> {
    fn room(&mut self) -> &mut Room {
        self.get_mut()
    }

    fn end(&mut self) -> io::Result<()> {
        self.try_finish()
    }

    fn is_at_frame_end(&self) -> bool {
        false
    }
}

impl Writer for DecodeWriter<Room> {
    fn room(&mut self) -> &mut Room {
        self.get_mut()
    }

    fn end(&mut self) -> io::Result<()> {
        self.try_finish()
    }

    fn is_at_frame_end(&self) -> bool {
        self.is_at_frame_end()
    }
}

/// The stream that a coder has under way, if any.
#[derive(Debug)]
pub(super) struct Stream<W> {
    writer: Option<W>,
    /// Whether all the input has been taken.
    ending: bool,
    /// Whether to finish at the first frame's end, as the writer then takes no more.
    pub(super) single_frame: bool,
}

impl<W> Default for Stream<W> {
    fn default() -> Self {
        Self { writer: None, ending: false, single_frame: false }
    }
}

impl<W: Writer> Stream<W> {
    pub(super) fn reset(&mut self) {
        (self.writer, self.ending) = (None, false);
    }

    pub(super) fn check_idle(&self) -> Result<(), Failure> {
        if self.writer.is_none() { Ok(()) } else { Err(WRONG_STATE) }
    }

    /// Makes one call of the C interface, and returns a `HUFFKRAFT_STREAM_*`.
    ///
    /// `input` and `output` must be null, or be writable and describe buffers as the header demands.
    pub(super) unsafe fn run(
        &mut self,
        start: impl FnOnce(Room) -> W,
        input: *mut huffkraft_input,
        output: *mut huffkraft_output,
        action: c_int,
    ) -> Result<c_int, Failure> {
        // SAFETY: the caller vouches for each if it is not null.
        let (from, to) = unsafe { (*input.as_ref().ok_or(NULL)?, *output.as_ref().ok_or(NULL)?) };
        // SAFETY: the caller vouches for the buffers.
        let (src, dst) = unsafe { buffers(from.src, from.len, to.dst, to.cap) }?;
        let mut src = src.get(from.pos..).ok_or(INVALID)?;
        let dst = dst.0.get_mut(to.pos..).ok_or(INVALID)?;
        if !(HUFFKRAFT_ACTION_CONTINUE..=HUFFKRAFT_ACTION_END).contains(&action) {
            return Err(INVALID);
        } else if self.ending && (action != HUFFKRAFT_ACTION_END || !src.is_empty()) {
            return Err(WRONG_STATE);
        }

        let writer = self.writer.get_or_insert_with(|| start(Room::none()));
        *writer.room() = Room { next: dst.as_mut_ptr().cast(), len: dst.len() };
        let result = feed(writer, &mut src).and_then(|()| match action {
            _ if self.single_frame && writer.is_at_frame_end() => Ok(HUFFKRAFT_STREAM_FINISHED),
            HUFFKRAFT_ACTION_CONTINUE => Ok(HUFFKRAFT_STREAM_NEEDS_INPUT),
            HUFFKRAFT_ACTION_FLUSH => writer.flush().map(|()| HUFFKRAFT_STREAM_NEEDS_INPUT),
            _ => {
                self.ending = true;
                writer.end().map(|()| HUFFKRAFT_STREAM_FINISHED)
            }
        });
        let room = std::mem::replace(writer.room(), Room::none());
        // SAFETY: neither is null, so the caller made them writable.
        unsafe { ((*input).pos, (*output).pos) = (from.len - src.len(), to.cap - room.len) };
        match result {
            Ok(HUFFKRAFT_STREAM_FINISHED) => self.reset(),
            Ok(_) => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                return Ok(HUFFKRAFT_STREAM_NEEDS_ROOM);
            }
            // From now on, the writer gives its error to every call.
            Err(_) => self.ending = false,
        }
        Ok(result?)
    }
}

/// Writes all of `src` that `writer` takes. The last write takes nothing, and so sends what is waiting.
fn feed(writer: &mut impl Write, src: &mut &[u8]) -> io::Result<()> {
    while let len @ 1.. = writer.write(src)? {
        *src = &src[len..];
    }
    Ok(())
}
