//! Surveying each block, outermost or inner, and handing it to the encoder of the form that suits it.

use super::bytewise;
use super::nesting::Nesting;
use super::options::{Layout, Options};
use super::pivot::Prices;
use super::plain::{only_value, repeat, store};
use super::scratch::{aligned, reserved_len};
use super::survey::{Survey, inherit};
use super::tuples::{self, Choice, Chooser, Known};
use crate::Error;
use alloc::vec::Vec;

#[derive(Clone, Default)]
pub(super) struct Writer {
    bytewise: bytewise::Encoder,
    /// Holds the inner blocks of tuples.
    scratch: Vec<u8>,
}

impl Writer {
    pub(super) fn write(
        &mut self,
        options: Options,
        src: &[u8],
        dst: &mut [u8],
    ) -> Result<usize, Error> {
        let mut scratch: &mut [u8] = &mut [];
        if options.layout == Layout::Auto && options.compatibility.allows_tuples() {
            let [reserved, needed] =
                [reserved_len(src.len()), src.len()].map(tuples::encoding_scratch_len);
            // Choices must not depend on how much an earlier block left.
            scratch = &mut aligned(&mut self.scratch, reserved, needed)?[..needed];
        }
        let mut nested = NestedWriter { options, bytewise: &mut self.bytewise };
        nested.write(Nesting::OUTERMOST, nested.prices(false), src, dst, scratch)
    }
}

/// Writes a block, and the blocks inside it.
struct NestedWriter<'a> {
    options: Options,
    bytewise: &'a mut bytewise::Encoder,
}

impl NestedWriter<'_> {
    fn prices(&self, inside_pairs: bool) -> Prices {
        match (self.options.thrifty, inside_pairs) {
            (true, _) => Prices::THRIFTY,
            (false, true) => Prices::INSIDE_PAIRS,
            (false, false) => Prices::BLOCK,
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
        let (chooser, mut choice) = (Chooser { options: self.options, nesting, src }, None);
        let bytewise = self.write_unless_tuples(chooser, prices, dst, scratch, &mut choice);
        let Some(choice) = &choice else { return bytewise };
        self.write_tuples(nesting, choice, src, dst, scratch)
    }

    /// Writes the block bytewise, or else writes nothing and makes a `choice`. It is a function of its
    /// own so that the survey's tables leave the stack before any inner block is begun.
    fn write_unless_tuples(
        &mut self,
        chooser: Chooser<'_>,
        prices: Prices,
        dst: &mut [u8],
        scratch: &mut [u8],
        choice: &mut Option<Choice>,
    ) -> Result<usize, Error> {
        let Chooser { options, nesting, src } = chooser;
        let survey = &mut Survey::of(options, nesting, src);
        if survey.ranking.len() == 1 {
            // The sample has missed the few other bytes.
            survey.complete(options.backend, src);
        }
        *choice = chooser.choose(survey, scratch);
        match choice {
            Some(_) => Ok(0),
            None => self.bytewise.encode(
                options,
                prices,
                survey.complete(options.backend, src),
                src,
                dst,
            ),
        }
    }

    fn write_tuples(
        &mut self,
        nesting: Nesting,
        choice: &Choice,
        src: &[u8],
        dst: &mut [u8],
        scratch: &mut [u8],
    ) -> Result<usize, Error> {
        let (options, prices) = (self.options, self.prices(choice.is_pairs()));
        let inside = nesting.inside(src.len());
        let write_inner =
            |src: &[u8], known: &Known, dst: &mut [u8], scratch: &mut [u8]| match known {
                Known::Nothing => self.write(inside, prices, src, dst, scratch),
                Known::Tuples(shape) => {
                    self.write_tuples(inside, &Choice::of(*shape), src, dst, scratch)
                }
                Known::Counts(sample) => {
                    let ranking = inherit(options.backend, sample, choice.stride, src);
                    self.bytewise.encode(options, prices, &ranking, src, dst)
                }
            };
        // A coded block must be shorter than a stored one.
        let room = src.len().min(dst.len());
        match tuples::encode(options.backend, choice, src, &mut dst[..room], scratch, write_inner) {
            Err(Error::BufferTooSmall) => store(src, dst),
            result => result,
        }
    }
}
