//! Writing a block as tuples where they pay, and otherwise bytewise.

use super::choice::{Choice, Chooser};
use super::shape::{Gathered, Header, Nesting, Shape};
use super::survey::{Survey, inherit};
use crate::Error;
use crate::block::bytewise;
use crate::block::estimate::Counts;
use crate::block::options::{Compatibility, Layout, Options};
use crate::block::pivot::Prices;
use crate::block::plain::{only_value, repeat, store};
use crate::block::scratch::{aligned, reserved_len};
use crate::kernel::MAX_STEP;
use alloc::vec::Vec;

/// Enough for any tuples of `len` bytes, and to nest them unless most bytes are escapes.
const fn scratch_len(len: usize) -> usize {
    2 * len + 12 * MAX_STEP
}

#[derive(Clone, Default)]
pub(in crate::block) struct Encoder {
    bytewise: bytewise::Encoder,
    scratch: Vec<u8>,
}

impl Encoder {
    pub(in crate::block) fn encode(
        &mut self,
        options: Options,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<usize, Error> {
        let mut scratch: &mut [u8] = &mut [];
        if options.layout == Layout::Auto && options.compatibility == Compatibility::Latest {
            let [reserved, needed] = [reserved_len(src.len()), src.len()].map(scratch_len);
            // Choices must not depend on how much an earlier block left.
            scratch = &mut aligned(&mut self.scratch, reserved, needed)?[..needed];
        }
        let mut walk = Walk { options, bytewise: &mut self.bytewise };
        walk.write(Nesting::OUTERMOST, walk.prices(None), src, dst, scratch)
    }
}

struct Walk<'a> {
    options: Options,
    bytewise: &'a mut bytewise::Encoder,
}

impl Walk<'_> {
    /// What speed is worth in a block, given the shape of the tuples that enclose it.
    fn prices(&self, enclosing: Option<Shape>) -> Prices {
        match enclosing {
            _ if self.options.thrifty => Prices { branch_share: 100, ..Prices::BLOCK },
            // Pairs have saved enough to spend some on time. With longer tuples, that buys little.
            Some(Shape { bits: 4, .. }) => {
                Prices { branch_share: 24, leaf_bits: 80, ..Prices::BLOCK }
            }
            _ => Prices::BLOCK,
        }
    }

    fn write(
        &mut self,
        nesting: Nesting,
        prices: Prices,
        src: &[u8],
        dst: &mut [u8],
        scratch: &mut [u8],
    ) -> Result<usize, Error> {
        if let Some(value) = only_value(src).filter(|_| src.len() > 1) {
            // Constant planes are common, and a comparison is much quicker than counting.
            return repeat(value, dst);
        }
        let mut choice = None;
        if let Some(result) = self.write_unless_tuples(
            Chooser { options: self.options, nesting, src },
            prices,
            dst,
            scratch,
            &mut choice,
        ) {
            return result;
        }
        // A coded block must be shorter than a stored one.
        let room = src.len().min(dst.len());
        let coded = choice.as_ref().and_then(|choice| {
            let gathered = choice.shape.gather(self.options.backend, src, scratch)?;
            Some(self.write_tuples(nesting.inside(src.len()), choice, gathered, &mut dst[..room]))
        });
        match coded {
            None | Some(Err(Error::BufferTooSmall)) => store(src, dst),
            Some(result) => result,
        }
    }

    /// Writes the block bytewise, or else makes a `choice`. Apart, its tables leave the stack before any
    /// inner block is begun.
    fn write_unless_tuples(
        &mut self,
        chooser: Chooser<'_>,
        prices: Prices,
        dst: &mut [u8],
        scratch: &mut [u8],
        choice: &mut Option<Choice>,
    ) -> Option<Result<usize, Error>> {
        let Chooser { options, nesting, src } = chooser;
        let survey = &mut Survey::of(options, nesting, src);
        if survey.ranking.len() == 1 {
            // The sample has missed the few other bytes.
            survey.complete(options.backend, src);
        }
        *choice = chooser.choose(survey, scratch);
        choice.is_none().then(|| {
            self.bytewise.encode(options, prices, survey.complete(options.backend, src), src, dst)
        })
    }

    fn write_tuples(
        &mut self,
        inside: Nesting,
        choice: &Choice,
        Gathered { tuples, escapes, scratch }: Gathered<'_>,
        dst: &mut [u8],
    ) -> Result<usize, Error> {
        let (options, &Choice { shape, stride, ref samples }) = (self.options, choice);
        let prices = self.prices(Some(shape));
        let (header, body) =
            dst.split_at_mut_checked(shape.header_len()).ok_or(Error::BufferTooSmall)?;
        let mut write_inner = |src, sample: &Option<Counts>, dst: &mut [u8]| match sample {
            Some(sample) => {
                let ranking = inherit(options.backend, sample, stride, src);
                self.bytewise.encode(options, prices, &ranking, src, dst)
            }
            None => self.write(inside, prices, src, dst, scratch),
        };
        let tuples_size = write_inner(tuples, &samples[0], body)?;
        let escapes_size = write_inner(escapes, &samples[1], &mut body[tuples_size..])?;
        Header { shape, escapes: escapes.len(), tuples_size }.write(header);
        Ok(header.len() + tuples_size + escapes_size)
    }
}
