//! Pairs a frame with its base as the frame's bytes come: by offset, unless both prove to be safetensors.

use alloc::vec::Vec;

#[cfg(feature = "safetensors")]
use super::{listing, tensors};
use crate::Error;
use crate::frame::options::Options;
use crate::frame::single::{BaseBytes, BaseId, Pair, Pairing, SharedBase};

pub(in crate::frame) struct Pairer {
    pub pairing: Pairing,
    /// The frame's bytes so far, for as long as they may be the front of a header.
    #[cfg(feature = "safetensors")]
    front: Option<Vec<u8>>,
}

impl Pairer {
    /// `None` without a base.
    pub fn new(options: &Options, base: Option<&SharedBase>) -> Result<Option<Self>, Error> {
        let Some(base) = base else { return Ok(None) };
        if !options.checksums || !options.compatibility.version().allows().base {
            return Err(Error::BaseNotAllowed);
        }
        let bytes: &dyn BaseBytes = &**base;
        let pairs =
            Vec::from_iter((bytes.size() > 0).then(|| Pair { own: 0..bytes.size(), from: 0 }));
        Ok(Some(Self {
            pairing: Pairing { base: base.clone(), id: BaseId::of(bytes)?, pairs },
            #[cfg(feature = "safetensors")]
            front: Some(Vec::new()),
        }))
    }

    /// Takes the frame's next bytes, and says whether the pairing has changed. It never does for earlier bytes.
    #[cfg(feature = "safetensors")]
    pub fn feed(&mut self, mut bytes: &[u8]) -> Result<bool, Error> {
        while let Some(front) = &mut self.front {
            let Some(wanted) = listing::header_len(front) else { break };
            if front.len() == wanted {
                let pairs = tensors::pair(front, &*self.pairing.base)?;
                self.front = None;
                return Ok(pairs.map(|pairs| self.pairing.pairs = pairs).is_some());
            } else if bytes.is_empty() {
                return Ok(false);
            }
            let taken =
                bytes.split_off(..bytes.len().min(wanted - front.len())).unwrap_or_default();
            front.try_reserve(taken.len()).map_err(|_| Error::OutOfMemory)?;
            front.extend_from_slice(taken);
        }
        self.front = None;
        Ok(false)
    }

    #[cfg(not(feature = "safetensors"))]
    pub fn feed(&mut self, _: &[u8]) -> Result<bool, Error> {
        Ok(false)
    }
}
