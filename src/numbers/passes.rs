//! Which passes a block goes through, and how that is stored.

use crate::kernel::numbers::MAX_WIDTH;
use core::fmt;

/// The most differences that a prediction takes, and the longest lag of each.
pub(super) const MAX_LAGS: usize = 3;
pub(super) const MAX_LAG: usize = 32 * 1024;

/// The most bytes that [`Passes::write`] takes.
pub(crate) const MAX_PASSES_LEN: usize =
    2 + (4 + MAX_WIDTH) + 2 + (2 + 2 * MAX_LAGS + 2 * MAX_WIDTH);

/// The numbers that name the passes, in the order that they are stored.
const SKIP: u8 = 2;
const MASK: u8 = 3;
const ROTATE: u8 = 4;
const PREDICT: u8 = 5;

/// What was done to a block of a frame before it was coded, from
/// [`SeekReader::passes_at`](crate::frame::SeekReader::passes_at). It displays as a short list, such as
/// `width 2, predict 12+12`, whose wording may change.
///
/// ```
/// let stereo: Vec<u8> = (0..50_000u16).flat_map(|i| [i, i / 3 + 900]).flat_map(u16::to_le_bytes).collect();
/// let file = std::io::Cursor::new(huffkraft::compress(&stereo));
/// let passes = huffkraft::frame::Decoder::new().into_seek_reader(file)?.passes_at(0)?.unwrap();
/// assert!(passes.width() > 1 && passes.lags().count() > 0, "{passes}");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Passes {
    pub(super) width: usize,
    /// The bytes before the first whole element.
    pub(super) skip: usize,
    pub(super) mask: Option<Mask>,
    /// Left, in bits.
    pub(super) rotation: u32,
    pub(super) prediction: Option<Prediction>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mask {
    pub(super) fill: u64,
    /// The number of elements that are not the fill.
    pub(super) kept: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Prediction {
    lags: [u16; MAX_LAGS],
    order: usize,
    /// What the first difference takes for the elements before the first.
    pub(super) base: u64,
    /// The residual that becomes zero.
    pub(super) centre: u64,
}

impl Prediction {
    pub(super) fn lags(
        &self,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + use<> {
        self.lags.into_iter().take(self.order).map(usize::from)
    }

    /// With one more difference, if the format allows that.
    pub(super) fn then(mut self, lag: usize) -> Option<Self> {
        *self.lags.get_mut(self.order)? = (1..=MAX_LAG).contains(&lag).then_some(lag as u16)?;
        self.order += 1;
        Some(self)
    }
}

/// Why stored passes cannot be undone.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fault {
    Unknown(u8),
    Invalid,
}

impl Passes {
    /// The bytes in an element: 1 for plain bytes, or 2, 4 or 8.
    pub fn width(&self) -> usize {
        self.width
    }

    /// How many elements back lies each one that was subtracted: none without prediction. The first is
    /// usually the number of channels.
    pub fn lags(&self) -> impl Iterator<Item = usize> + use<> {
        self.prediction.unwrap_or_default().lags()
    }

    /// Planes and nothing else.
    pub(crate) fn planes(width: usize) -> Self {
        Self { width, skip: 0, mask: None, rotation: 0, prediction: None }
    }

    pub(crate) fn is_only_planes(&self) -> bool {
        self.skip == 0 && self.mask.is_none() && self.rotation == 0 && self.prediction.is_none()
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.width == 1 && self.is_only_planes()
    }

    /// Where the whole elements lie among `len` bytes.
    pub(crate) fn elements(&self, len: usize) -> core::ops::Range<usize> {
        self.skip..len - (len - self.skip) % self.width
    }

    /// Returns how many bytes of `dst` it takes.
    pub(crate) fn write(&self, dst: &mut [u8]) -> usize {
        let mut len = 0;
        let mut put = |value: u64, bytes: usize| {
            dst[len..][..bytes].copy_from_slice(&value.to_le_bytes()[..bytes]);
            len += bytes;
        };
        if self.skip != 0 {
            put(SKIP.into(), 1);
            put(self.skip as u64, 1);
        }
        if let Some(Mask { fill, kept }) = self.mask {
            put(MASK.into(), 1);
            put(fill, self.width);
            put(kept as u64, 3);
        }
        if self.rotation != 0 {
            put(ROTATE.into(), 1);
            put(self.rotation.into(), 1);
        }
        if let Some(prediction) = self.prediction {
            put(PREDICT.into(), 1);
            put(prediction.order as u64, 1);
            prediction.lags().for_each(|lag| put(lag as u64, 2));
            put(prediction.base, if prediction.order == 0 { 0 } else { self.width });
            put(prediction.centre, self.width);
        }
        len
    }

    /// Takes the passes of a block of `len` bytes from the front of `src`, up to a byte below any pass's.
    pub(crate) fn read(width: usize, len: usize, src: &mut &[u8]) -> Result<Self, Fault> {
        let take = |src: &mut &[u8], bytes: usize| {
            let field = src.split_off(..bytes).ok_or(Fault::Invalid)?;
            Ok(field.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)))
        };
        let check = |sound: bool| if sound { Ok(()) } else { Err(Fault::Invalid) };
        let (mut passes, mut last) = (Self::planes(width), 0);
        while let Some(&pass @ SKIP..) = src.first() {
            take(src, 1)?;
            check(pass > last)?;
            last = pass;
            match pass {
                SKIP => {
                    passes.skip = take(src, 1)? as usize;
                    check((1..width.min(len)).contains(&passes.skip))?;
                }
                MASK => {
                    let (fill, kept) = (take(src, width)?, take(src, 3)? as usize);
                    check(kept * width <= passes.elements(len).len())?;
                    passes.mask = Some(Mask { fill, kept });
                }
                ROTATE => {
                    passes.rotation = take(src, 1)? as u32;
                    check((1..8 * width as u32).contains(&passes.rotation))?;
                }
                PREDICT => {
                    let mut prediction = Prediction::default();
                    for _ in 0..take(src, 1)? {
                        prediction =
                            prediction.then(take(src, 2)? as usize).ok_or(Fault::Invalid)?;
                    }
                    prediction.base = take(src, if prediction.order == 0 { 0 } else { width })?;
                    prediction.centre = take(src, width)?;
                    passes.prediction = Some(prediction);
                }
                _ => return Err(Fault::Unknown(pass)),
            }
        }
        check(!passes.elements(len).is_empty()).map(|()| passes)
    }
}

impl fmt::Display for Passes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_plain() {
            return f.write_str("bytes");
        }
        write!(f, "width {}", self.width)?;
        if self.mask.is_some() {
            f.write_str(", mask")?;
        }
        if self.rotation != 0 {
            write!(f, ", rotate {}", self.rotation)?;
        }
        if self.prediction.is_some_and(|prediction| prediction.order == 0) {
            f.write_str(", centre")?;
        }
        for (nth, lag) in self.lags().enumerate() {
            write!(f, "{}{lag}", if nth == 0 { ", predict " } else { "+" })?;
        }
        Ok(())
    }
}
