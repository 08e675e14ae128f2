//! Decodes one block of a frame: decodes its parts, undoes its plan, and checks it.

use alloc::vec::Vec;

use super::delivery::{Delivery, MIN_BYPASSED_LEN, Route};
use super::digest::Digest;
use super::framed::{BlockInfo, Framed, Preamble};
use super::gather::Gatherer;
use super::link::SharedBase;
use super::parts::{Part, Parts};
use crate::frame::buffer::Buffer;
use crate::kernel::checksum::past_cache;
use crate::kernel::numbers::MAX_WIDTH;
use crate::numbers::{Plan, Planes, Progress, Restorer, TILE_LEN, taken_len};
use crate::version::Checksum;
use crate::{Backend, Error, block};

/// Taken for any block, so that the data seldom decides whether a call allocates: two columns as long as the
/// block, and some tiles for the passes. Only a deep plan with long lags needs more.
fn usual_work_len(len: usize) -> usize {
    const TILES: usize = 8;
    2 * len + TILES * taken_len(TILE_LEN.min(2 * len))
}

#[derive(Debug, Default)]
pub(in crate::frame) struct SingleDecoder {
    codec: block::Decoder,
    backend: Backend,
    pub base: Option<SharedBase>,
    plan: Plan,
    progress: Vec<Progress>,
    /// The planes, and room for the passes.
    work: Buffer,
    /// What the base has for each byte of the block.
    paired: Buffer,
    /// Bytes on their way past the cache.
    staging: Buffer,
}

/// Copies the options, and no scratch space.
impl Clone for SingleDecoder {
    fn clone(&self) -> Self {
        Self { base: self.base.clone(), ..Self::default().with_backend(self.backend) }
    }
}

impl SingleDecoder {
    pub fn with_backend(self, backend: Backend) -> Self {
        Self { codec: self.codec.with_backend(backend), backend, ..self }
    }

    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// Checks a block for whose original bytes the caller has no room.
    pub fn verify(&mut self, framed: Framed<'_>) -> Result<(), Error> {
        match framed.info.frame.version.allows().checksum {
            Checksum::OfCoded => framed.check_coded(),
            Checksum::OfOriginal => {
                self.decode(framed, Buffer::default().room(framed.info.header.len)?)
            }
        }
    }

    /// Decodes `framed` into `dst`, which has the block's original length.
    pub fn decode(&mut self, framed: Framed<'_>, dst: &mut [u8]) -> Result<(), Error> {
        let address = dst.as_ptr().addr();
        self.decode_by(framed, Route::InPlace(dst), address)
    }

    /// As [`Self::decode`], but leaves `dst` out of the cache, and brings in the `upcoming` input.
    pub fn decode_past_cache(
        &mut self,
        framed: Framed<'_>,
        dst: &mut [u8],
        upcoming: &[u8],
    ) -> Result<(), Error> {
        let (len, address) = (dst.len(), dst.as_ptr().addr());
        if len < MIN_BYPASSED_LEN {
            return self.decode(framed, dst);
        }
        let mut buffer = core::mem::take(&mut self.staging);
        let result = buffer.room(len).and_then(|staging| {
            past_cache(self.backend, dst, upcoming, |bypass| {
                self.decode_by(framed, Route::PastCache { bypass, staging }, address)
            })
        });
        self.staging = buffer;
        result
    }

    fn decode_by(
        &mut self,
        framed: Framed<'_>,
        route: Route<'_, '_>,
        address: usize,
    ) -> Result<(), Error> {
        framed.check_coded()?;
        let BlockInfo { frame, number: block, offset, .. } = framed.info;
        let mut digest = Digest::new(self.backend, frame, offset);
        self.decode_body(framed, Delivery::new(route, &mut digest, address)).map_err(|error| {
            match error {
                Error::UnknownPass { .. } | Error::InvalidPass { .. } | Error::OutOfMemory => error,
                Error::MissingBase { .. }
                | Error::WrongBase { .. }
                | Error::UnreadableBase { .. } => error,
                // With no original bytes, their checksum cannot be right.
                _ if frame.checksum() == Some(Checksum::OfOriginal) => {
                    Error::ChecksumMismatch { block }
                }
                Error::UnknownBlockForm { .. } => error,
                _ => Error::CorruptFrame { block },
            }
        })?;
        framed.check_original(digest).map_err(|error| {
            if self.plan.needs_base() { Error::WrongBase { block } } else { error }
        })
    }

    fn decode_body(&mut self, framed: Framed<'_>, mut out: Delivery<'_, '_>) -> Result<(), Error> {
        let Self { codec, plan, progress, .. } = self;
        let (body, len) = (framed.body(), framed.info.header.len);
        let Preamble { lists_plan, first_has_header, link, mut rest } =
            framed.info.preamble(body, plan)?;
        Progress::reserve(progress)?;
        self.work.reserve(usual_work_len(len))?;
        if plan.is_plain() {
            let mut parts = Parts { next_has_header: first_has_header, body: rest, len };
            while parts.len != 0 {
                let Part { coded, len } = parts.take()?;
                match block::stored_bytes(coded, len) {
                    Some(bytes) => out.copy(bytes),
                    None => out.piece(len, |piece| codec.decode(coded, piece))?,
                }
            }
            return Ok(());
        }

        let mut paired: &[u8] = &[];
        if let Some(link) = link {
            let block = framed.info.number;
            let base = self.base.as_deref().ok_or(Error::MissingBase { block })?;
            let room = self.paired.room(len)?;
            link.gather(
                Some(base).filter(|&base| link.fits(base)).ok_or(Error::WrongBase { block })?,
                room,
            )?;
            paired = &room[plan.elements(len)];
        }

        // Without a list, the bytes after the last whole element follow the planes.
        let (whole, mut unlisted) = (plan.elements(len), [0; MAX_WIDTH]);
        let edges_len = len - whole.len();
        let unlisted = &mut unlisted[..if lists_plan { 0 } else { edges_len }];
        let edges = rest.split_off(..edges_len - unlisted.len()).ok_or(Error::Truncated)?;
        let parts = Parts {
            next_has_header: first_has_header,
            body: rest,
            len: plan.planes_len() + unlisted.len(),
        };

        let (spare_len, memory_len) = (plan.spare_len(len), plan.memory_len());
        let (spare, work) =
            self.work.room(spare_len + memory_len + parts.len)?.split_at_mut(spare_len);
        let (memory, decoded) = work.split_at_mut(memory_len);
        let mut gatherer = Gatherer::new(codec, body, parts, decoded);
        for (len, place) in plan.begin(progress) {
            *place = gatherer.next(len)?;
        }
        gatherer.copy_to(unlisted)?;

        let planes = Planes { backend: self.backend, body, decoded, base: paired };
        let mut restorer = Restorer::new(&planes, plan, progress, memory);
        let (head, tail) = edges.split_at(whole.start);
        out.copy(head);
        out.tiles(whole.len(), (plan.width(), plan.tile_len()), |tile| {
            restorer.restore(tile, spare).map_err(|fault| framed.info.error_for(fault))
        })?;
        out.copy(if lists_plan { tail } else { unlisted });
        Ok(())
    }
}
