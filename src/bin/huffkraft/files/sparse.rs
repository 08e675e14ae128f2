//! Writes a file with holes in place of its pages of zeros.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// The least that common file systems leave out.
const PAGE_LEN: usize = 4096;

pub struct SparseWriter<'a> {
    file: &'a File,
    /// Where the next byte belongs.
    position: u64,
    /// The zeros before it that the file does not have yet.
    hole: u64,
}

impl<'a> SparseWriter<'a> {
    /// Only at the end of a regular file does skipping give zeros.
    pub fn new(mut file: &'a File) -> Option<Self> {
        let (metadata, position) = (file.metadata().ok()?, file.stream_position().ok()?);
        (metadata.is_file() && metadata.len() == position).then_some(Self {
            file,
            position,
            hole: 0,
        })
    }
}

impl Write for SparseWriter<'_> {
    /// Takes one run of pages, either all zeros or none.
    fn write(&mut self, buf: &[u8]) -> io::Result<usize> {
        let is_zeros = |page: &[u8]| *page == [0; PAGE_LEN][..page.len()];
        let (first, rest) =
            buf.split_at(buf.len().min(PAGE_LEN - self.position as usize % PAGE_LEN));
        let is_hole = is_zeros(first);
        let alike = rest.chunks(PAGE_LEN).take_while(|page| is_zeros(page) == is_hole);
        let len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        if is_hole {
            self.hole += len as u64;
        } else {
            self.flush()?;
            self.file.write_all(&buf[..len])?;
        }
        self.position += len as u64;
        Ok(len)
    }

    /// Seeking alone would lose a hole at the end, and any hole in a file opened to append.
    fn flush(&mut self) -> io::Result<()> {
        match std::mem::take(&mut self.hole) {
            0 => Ok(()),
            _ if self.file.set_len(self.position).is_ok() => {
                self.file.seek(SeekFrom::Start(self.position)).map(drop)
            }
            len => io::copy(&mut io::repeat(0).take(len), &mut self.file).map(drop),
        }
    }
}
