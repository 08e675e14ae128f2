//! What a caller knows of an array.

/// The format's limit on the fields of a record.
pub(super) const MAX_FIELDS: usize = 128;

/// What is known of an array's items and shape, for [`Encoder::with_hint`](crate::frame::Encoder::with_hint).
///
/// It names candidates, which the encoder prices beside what it detects. So a wrong hint costs only time, and a
/// right one finds what a sample can miss, such as very long rows. Byte order needs no hint. The array is taken
/// to begin with the frame.
///
/// ```
/// use huffkraft::frame::{Encoder, Hint};
///
/// // A time and a price.
/// let record = |i: u32| [&(u64::from(i) * 1000).to_le_bytes()[..], &((i % 977) as f32 / 4.0).to_le_bytes()].concat();
/// let table: Vec<u8> = (0..20_000).flat_map(record).collect();
/// let frame = Encoder::new().with_hint(Hint::record([8, 4])).encode_to_vec(&table)?;
/// assert!(frame.len() < table.len() / 20);
///
/// let image_of_u16 = Hint::item(2).with_shape([480, 640, 3]);
/// # Ok::<(), huffkraft::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hint {
    /// 0 if nothing is known.
    item_len: usize,
    fields: FieldLens,
    /// The last two dimensions, the last first, with 0 for one that is missing. The first never counts.
    dimensions: [usize; 2],
}

impl Hint {
    /// For items that are one number of `len` bytes, or whose insides are not known.
    pub fn item(len: usize) -> Self {
        Self { item_len: len, ..Self::default() }
    }

    /// For items that are records, with fields of these lengths in bytes and no gaps. A complex number is a
    /// record of two. Give each number of a nested array as a field, and so too any padding or text.
    pub fn record(fields: impl IntoIterator<Item = usize>) -> Self {
        let (mut hint, mut fits) = (Self::default(), true);
        for len in fields {
            hint.item_len = hint.item_len.saturating_add(len);
            // What is no number goes byte by byte.
            let (len, times) = if matches!(len, 2 | 3 | 4 | 8) { (len, 1) } else { (1, len) };
            fits = fits && (0..times).all(|_| hint.fields.push(len as u8));
        }
        if fits { hint } else { Self::item(hint.item_len) }
    }

    /// Adds the array's dimensions, in items, with the one that varies fastest last.
    #[must_use]
    pub fn with_shape(mut self, shape: impl IntoIterator<Item = usize>) -> Self {
        let later = shape.into_iter().filter(|&len| len != 1).skip(1);
        self.dimensions = later.fold([0; 2], |[last, _], len| [len, last]);
        self
    }

    /// The width of the numbers, if they all have one that a column can have.
    pub(super) fn width(&self) -> Option<usize> {
        let first = self.fields.iter().next().map_or(self.item_len, usize::from);
        let alike = self.fields.iter().all(|len| usize::from(len) == first);
        (alike && matches!(first, 1 | 2 | 4 | 8)).then_some(first)
    }

    /// The bytes from a number to its like in the next item, row and plane. Some may be 0.
    pub(super) fn strides(&self) -> [usize; 3] {
        let row = self.item_len.saturating_mul(self.dimensions[0]);
        [self.item_len, row, row.saturating_mul(self.dimensions[1])]
    }

    /// The fields of an item if it has several, and otherwise the items of a row.
    pub(super) fn record_fields(&self) -> Option<FieldLens> {
        if self.fields.len() > 1 {
            return Some(self.fields);
        }
        match (self.item_len, self.dimensions[0]) {
            // No column has that width, so even one such number is a record.
            (3, 0) => FieldLens::alike(3, 1),
            (len @ (1..=4 | 8), count @ 2..) => FieldLens::alike(len, count),
            _ => None,
        }
    }
}

/// Up to [`MAX_FIELDS`] codes from 1 to 15, two to a byte. Most are a field's length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct FieldLens {
    pairs: [u8; MAX_FIELDS / 2],
    len: u8,
}

impl Default for FieldLens {
    fn default() -> Self {
        Self { pairs: [0; _], len: 0 }
    }
}

impl FieldLens {
    /// `None` if they are too many.
    pub(super) fn alike(len: usize, count: usize) -> Option<Self> {
        let mut lens = Self::default();
        (0..count).all(|_| lens.push(len as u8)).then_some(lens)
    }

    /// Returns whether there was room.
    pub(super) fn push(&mut self, code: u8) -> bool {
        let at = self.len();
        let Some(pair) = self.pairs.get_mut(at / 2) else { return false };
        *pair |= code << (at % 2 * 4);
        self.len += 1;
        true
    }

    pub(super) fn len(&self) -> usize {
        self.len.into()
    }

    pub(super) fn get(&self, at: usize) -> Option<u8> {
        (at < self.len()).then(|| self.pairs[at / 2] >> (at % 2 * 4) & 15)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = u8> + Clone {
        (0..).map_while(|at| self.get(at))
    }
}
