//! From one buffer to another. `package/huffkraft/_one_shot.py` documents these calls.

use std::io;

use huffkraft::frame::{self, Decoder, Encoder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::base::Base;
use crate::buffer::{Buffer, Bytes};
use crate::error::{guarded, to_exception};
use crate::options::{self, Options, byte_limit};
use crate::{bytes, pages, signals};

/// Less is coded sooner than the interpreter's lock changes hands.
const MIN_DETACHED_LEN: usize = 2048;

/// Beyond both, a claimed length gets memory only once the blocks have proved sound.
const TRUSTED_LEN: usize = 64 << 20;
const TRUSTED_RATIO: usize = 64;

#[pyfunction]
pub fn compress<'py>(
    data: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, options, buffer) = (data.py(), Options::new(options)?, Buffer::new(data)?);
    let (src, len, hint) = (buffer.bytes(), buffer.len(), buffer.hint(data)?);
    bytes::filled(py, frame::max_encoded_len(len), |dst| {
        run(py, len, || {
            pages::prepare(dst, len / 4);
            let mut encoder = options.apply(Encoder::warm(), hint);
            if len >= MIN_DETACHED_LEN {
                encoder = encoder.with_cancellation(signals::is_interrupted);
            }
            match src {
                Bytes::Contiguous(src) => {
                    let result = encoder.encode(src, dst);
                    encoder.keep();
                    Ok(result?)
                }
                Bytes::Strided(src) => signals::copy(encoder.into_reader(src), dst),
            }
        })
    })
}

#[pyfunction]
pub fn decompress<'py>(
    packed: &Bound<'py, PyAny>,
    threads: i128,
    limit: Option<i128>,
    base: Option<&Base>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, buffer) = (packed.py(), Buffer::new(packed)?);
    let decoder = options::decoder(Decoder::warm(), threads, base)?;
    let src = &*buffer.contiguous()?;
    let len = claimed_len(py, src, limit)?;
    if len > TRUSTED_LEN.max(src.len().saturating_mul(TRUSTED_RATIO)) {
        run(py, len, || signals::copy(decoder.clone().into_reader(src), io::sink()))?;
    }
    bytes::filled(py, len, |dst| {
        run(py, len, || {
            pages::prepare(dst, len);
            decode(decoder, src, Bytes::Contiguous(dst))
        })
    })
}

#[pyfunction]
pub fn decompress_into<'py>(
    packed: &Bound<'py, PyAny>,
    out: &Bound<'py, PyAny>,
    threads: i128,
    limit: Option<i128>,
    base: Option<&Base>,
) -> PyResult<usize> {
    let (py, decoder) = (packed.py(), options::decoder(Decoder::warm(), threads, base)?);
    let (input, mut output) = (Buffer::new(packed)?, Buffer::new(out)?);
    if let Some(base) = base {
        output.check_apart_from_base(&base.extent)?;
    }
    let room = output.len();
    let mut dst = output.bytes_mut(Some(&input))?;
    let src = &*input.contiguous()?;
    let len = claimed_len(py, src, limit)?;
    if len > room {
        let message = format!("the output is too small: it has {room} bytes, and needs {len}");
        return Err(PyValueError::new_err(message));
    }
    if let Bytes::Contiguous(whole) = dst {
        dst = Bytes::Contiguous(&mut whole[..len]);
    }
    run(py, len, || decode(decoder, src, dst))
}

fn decode(mut decoder: Decoder, src: &[u8], dst: Bytes<'_, &mut [u8]>) -> io::Result<usize> {
    match dst {
        Bytes::Contiguous(dst) => {
            if dst.len() >= MIN_DETACHED_LEN {
                decoder = decoder.with_cancellation(signals::is_interrupted);
            }
            let result = decoder.decode(src, dst);
            decoder.keep();
            Ok(result?)
        }
        Bytes::Strided(dst) => signals::copy(decoder.into_reader(src), dst),
    }
}

/// The original length that the headers give, if it is within the limit.
fn claimed_len(py: Python<'_>, src: &[u8], limit: Option<i128>) -> PyResult<usize> {
    let limit = byte_limit(limit)?;
    // This reads a few bytes of each block.
    match run(py, src.len() / 1024, || Ok(frame::decoded_len(src)?))? {
        len if len > limit => Err(to_exception(huffkraft::Error::LimitExceeded { limit })),
        len => usize::try_from(len).map_err(|_| to_exception(huffkraft::Error::OutOfMemory)),
    }
}

/// Does the `work` on `len` bytes, and lets other threads and signal handlers run meanwhile.
fn run<T: Send>(
    py: Python<'_>,
    len: usize,
    work: impl FnOnce() -> io::Result<T> + Send,
) -> PyResult<T> {
    if len < MIN_DETACHED_LEN { guarded(work) } else { signals::watch(py, work) }
}
