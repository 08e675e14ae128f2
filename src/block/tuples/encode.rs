//! Writing a block as tuples where they pay, and otherwise bytewise.

use super::choice::{Choice, Chooser};
use super::shape::{Gathered, Header, Nesting, Shape};
use super::survey::{Survey, inherit};
use crate::Error;
use crate::block::bytewise;
use crate::block::estimate::Counts;
use crate::block::options::{Compatibility, Layout, Options};
use crate::block::pivot::Prices;
use crate::block::plain::{repeat, store};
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
            scratch = &mut aligned(&mut self.scratch, reserved, needed)[..needed];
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
        if let [first, .., last] = *src
            && first == last
            && src[1..] == src[..src.len() - 1]
        {
            // Constant planes are common, and a comparison is much quicker than counting.
            return repeat(first, dst);
        }
        let survey = &mut Survey::of(self.options, nesting, src);
        if survey.ranking.len() == 1 {
            // Only the whole block can tell one repeated byte from a nearly constant one.
            survey.complete(self.options.backend, src);
        }
        let chooser = Chooser { options: self.options, nesting, src };
        if !scratch.is_empty()
            && let Some(choice) = chooser.choose(survey, scratch)
            && let Some(gathered) = choice.shape.gather(self.options.backend, src, scratch)
        {
            // A coded block must be shorter than a stored one.
            let room = src.len().min(dst.len());
            let coded = self.write_tuples(
                nesting.inside(src.len()),
                &choice,
                survey.stride,
                gathered,
                &mut dst[..room],
            );
            return coded.map_or_else(|| store(src, dst), Ok);
        }
        let ranking = survey.complete(self.options.backend, src);
        self.bytewise.encode(self.options, prices, ranking, src, dst)
    }

    /// The block's length, unless `dst` is too short.
    fn write_tuples(
        &mut self,
        inside: Nesting,
        choice: &Choice,
        stride: usize,
        Gathered { tuples, escapes, scratch }: Gathered<'_>,
        dst: &mut [u8],
    ) -> Option<usize> {
        let (options, &Choice { shape, ref samples }) = (self.options, choice);
        let prices = self.prices(Some(shape));
        let (header, body) = dst.split_at_mut_checked(shape.header_len())?;
        let mut write_inner = |src, sample: &Option<Counts>, dst: &mut [u8]| match sample {
            Some(sample) => {
                let ranking = inherit(options.backend, sample, stride, src);
                self.bytewise.encode(options, prices, &ranking, src, dst).ok()
            }
            None => self.write(inside, prices, src, dst, scratch).ok(),
        };
        let tuples_size = write_inner(tuples, &samples[0], body)?;
        let escapes_size = write_inner(escapes, &samples[1], &mut body[tuples_size..])?;
        Header { shape, escapes: escapes.len(), tuples_size }.write(header);
        Some(header.len() + tuples_size + escapes_size)
    }
}
