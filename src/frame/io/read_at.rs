//! Bytes that can be read at an offset, by several threads at once.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use std::io::{self, ErrorKind};

/// Bytes that can be read at an offset through a shared reference, as by `pread`.
///
/// Slices and files are such bytes, and so are the original bytes behind a
/// [`SharedReader`](super::SharedReader).
///
/// ```
/// use huffkraft::frame::ReadAt;
///
/// let bytes: &dyn ReadAt = &b"banana".to_vec();
/// let mut middle = [0; 3];
/// bytes.read_exact_at(&mut middle, 2)?;
/// assert_eq!((bytes.size()?, &middle), (6, b"nan"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub trait ReadAt {
    /// The number of bytes.
    ///
    /// # Errors
    ///
    /// Those of the storage.
    fn size(&self) -> io::Result<u64>;

    /// Fills `buf` with the bytes from `offset` on. An empty `buf` is filled at any offset.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::UnexpectedEof`] if the bytes end sooner, or those of the storage. The contents of
    /// `buf` are then unspecified.
    fn read_exact_at(&self, buf: &mut [u8], offset: u64) -> io::Result<()>;
}

/// Checks that `len` bytes from `offset` on are among the first `size`.
pub(super) fn check_range(offset: u64, len: usize, size: u64) -> io::Result<()> {
    if len as u64 <= size.saturating_sub(offset) { Ok(()) } else { Err(past_the_end()) }
}

fn past_the_end() -> io::Error {
    io::Error::new(ErrorKind::UnexpectedEof, "the range goes past the end")
}

impl ReadAt for [u8] {
    fn size(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_exact_at(&self, buf: &mut [u8], offset: u64) -> io::Result<()> {
        check_range(offset, buf.len(), self.len() as u64)?;
        let start = offset.min(self.len() as u64) as usize;
        buf.copy_from_slice(&self[start..][..buf.len()]);
        Ok(())
    }
}

/// On Windows, a read moves the file's cursor.
#[cfg(any(unix, windows))]
impl ReadAt for std::fs::File {
    fn size(&self) -> io::Result<u64> {
        Ok(self.metadata()?.len())
    }

    fn read_exact_at(&self, mut buf: &mut [u8], mut offset: u64) -> io::Result<()> {
        #[cfg(unix)]
        let read_at = std::os::unix::fs::FileExt::read_at;
        #[cfg(windows)]
        let read_at = std::os::windows::fs::FileExt::seek_read;

        // The system takes a greater offset for a negative one.
        check_range(offset, buf.len(), i64::MAX as u64)?;
        while !buf.is_empty() {
            match super::fuse::retry(|| read_at(self, buf, offset))? {
                0 => return Err(past_the_end()),
                len => (buf, offset) = (&mut buf[len..], offset + len as u64),
            }
        }
        Ok(())
    }
}

macro_rules! forward {
    ($(impl$(<$inner:ident>)? for $outer:ty;)*) => {$(
        impl$(<$inner: ReadAt + ?Sized>)? ReadAt for $outer {
            fn size(&self) -> io::Result<u64> {
                (**self).size()
            }

            fn read_exact_at(&self, buf: &mut [u8], offset: u64) -> io::Result<()> {
                (**self).read_exact_at(buf, offset)
            }
        }
    )*};
}

forward! {
    impl for Vec<u8>;
    impl<T> for &T;
    impl<T> for Box<T>;
    impl<T> for Arc<T>;
}
