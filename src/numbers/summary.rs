//! What users are told of a plan.

use core::fmt::{self, Write};

use super::column::Origin;
use super::passes::{KINDS, predict::MAX_LAGS};
use super::plan::Plan;

/// Enough for the words of any plan that our encoder makes. Those of a longer one are cut.
const MAX_WORDS_LEN: usize = 120;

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
#[derive(Clone, Copy)]
pub struct Passes {
    width: usize,
    /// With zeros after the last.
    lags: [u16; MAX_LAGS],
    words: Words,
}

impl Passes {
    /// The bytes in an element: 2, 4 or 8, or 1 for plain bytes and for records.
    pub fn width(&self) -> usize {
        self.width
    }

    /// How many elements back lies each one that was subtracted: none without prediction. The first is
    /// usually the number of channels.
    pub fn lags(&self) -> impl Iterator<Item = usize> + use<> {
        self.lags.into_iter().take_while(|&lag| lag != 0).map(usize::from)
    }

    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    pub(crate) fn of(plan: &Plan) -> Self {
        let (mut lags, mut words) = ([0; _], Words { bytes: [0; _], len: 0 });
        lags.iter_mut().zip(plan.lags()).for_each(|(to, lag)| *to = lag as u16);
        describe(plan, &mut words).ok();
        Self { width: plan.header_width(), lags, words }
    }
}

/// Names the passes that carry the numbers on. For records, it names the first of each kind in any field.
fn describe(plan: &Plan, words: &mut Words) -> fmt::Result {
    let passes = || plan.nodes.iter().map(|node| node.pass.as_ref());
    if plan.is_plain() {
        words.write_str("bytes")
    } else if plan.nodes[0].shape.origin == Origin::Records {
        write!(words, "records of {} bytes", plan.width())?;
        let first_of = |position| passes().flatten().find(|pass| pass.position() == position);
        (0..KINDS.len()).filter_map(first_of).try_for_each(|pass| write!(words, ", {pass}"))
    } else {
        write!(words, "width {}", plan.width())?;
        passes().map_while(|pass| pass).try_for_each(|pass| write!(words, ", {pass}"))
    }
}

impl fmt::Display for Passes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(str::from_utf8(&self.words.bytes[..self.words.len]).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Passes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Passes({self})")
    }
}

/// A string that is `Copy`.
#[derive(Clone, Copy)]
struct Words {
    bytes: [u8; MAX_WORDS_LEN],
    len: usize,
}

impl Write for Words {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let place = self.bytes.get_mut(self.len..self.len + text.len()).ok_or(fmt::Error)?;
        place.copy_from_slice(text.as_bytes());
        self.len += text.len();
        Ok(())
    }
}
