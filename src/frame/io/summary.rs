//! The lengths and options of a seekable source.

/// What the indexes say of a source, from [`SeekReader::summary`](super::SeekReader::summary).
///
/// ```
/// let file = std::io::Cursor::new(huffkraft::compress(&[0; 200_000]));
/// let summary = huffkraft::frame::Decoder::new().into_seek_reader(file)?.summary();
/// assert_eq!((summary.decoded_len(), summary.blocks()), (200_000, 2));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    pub(super) decoded_len: u64,
    pub(super) encoded_len: u64,
    pub(super) frames: u64,
    pub(super) blocks: u64,
    pub(super) unchecked_frames: u64,
    /// The sum of the distinct widths, which are powers of two.
    pub(super) widths: usize,
    /// A bit for each version of the format that some frame has.
    pub(super) versions: u16,
    /// Whether some frame was given a base.
    pub(super) may_need_base: bool,
}

impl Summary {
    pub(super) fn without_frames(encoded_len: u64) -> Self {
        Self {
            decoded_len: 0,
            encoded_len,
            frames: 0,
            blocks: 0,
            unchecked_frames: 0,
            widths: 0,
            versions: 0,
            may_need_base: false,
        }
    }

    /// The number of original bytes.
    pub fn decoded_len(&self) -> u64 {
        self.decoded_len
    }

    /// The length of the source, or of its first frame if only that is read.
    pub fn encoded_len(&self) -> u64 {
        self.encoded_len
    }

    /// The number of frames.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The number of blocks.
    pub fn blocks(&self) -> u64 {
        self.blocks
    }

    /// Whether every frame has checksums.
    pub fn has_checksums(&self) -> bool {
        self.unchecked_frames == 0
    }

    /// The versions of the format that some frame has, oldest first. Release 0.1 reads only version 1.
    pub fn versions(&self) -> impl Iterator<Item = u8> + use<> {
        let versions = self.versions;
        (0..16).filter(move |version| versions >> version & 1 == 1)
    }

    /// The element widths that some block has, in bytes, smallest first.
    pub fn widths(&self) -> impl Iterator<Item = usize> + use<> {
        let widths = self.widths;
        [1, 2, 4, 8].into_iter().filter(move |width| widths & width != 0)
    }
}
