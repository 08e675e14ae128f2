//! From one buffer to another.

use std::borrow::Cow;
use std::cell::Cell;
use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};

use huffkraft::frame::{self, Decoder, Encoder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::buffer::{Buffer, Bytes};
use crate::error::{Error, to_exception};
use crate::options::{Options, count};
use crate::{bytes, pages, signals};

/// Less is coded sooner than the interpreter's lock changes hands.
const MIN_DETACHED_LEN: usize = 2048;

/// Beyond both, a claimed length gets memory only once the blocks have proved sound.
const TRUSTED_LEN: usize = 64 << 20;
const TRUSTED_RATIO: usize = 64;

thread_local! {
    // A call takes its coder out, since a signal handler may start another on the same thread.
    static ENCODER: Cell<Option<Encoder>> = const { Cell::new(None) };
    static DECODER: Cell<Option<Decoder>> = const { Cell::new(None) };
}

fn new_encoder() -> Encoder {
    Encoder::new().with_cancellation(signals::is_interrupted)
}

fn new_decoder() -> Decoder {
    Decoder::new().with_cancellation(signals::is_interrupted)
}

/// Compress any buffer or NumPy array, and return the contents of a `.hk` file.
///
/// The bytes are taken in the order of `data.tobytes()`. An array's type and shape guide the
/// coding, but are not stored.
///
/// Args:
///     threads: The most threads to use, or 0 for one on each core. The default is 1.
///     best: Search harder for a small result.
///     checksums: Give each block a checksum, as is the default.
///     width: The bytes in each number: 1, 2, 4 or 8, or 0 to detect it.
///     channels: How many series are interleaved, or 0 to detect it.
///     layout: How the coded bits are arranged: "auto", "streams" or "pivot".
///     compatibility: "0.1" writes only what that release reads.
///
/// Raises:
///     TypeError: `data` is no buffer, or an array of objects.
#[pyfunction]
#[pyo3(signature = (data, **options))]
pub fn compress<'py>(
    data: &Bound<'py, PyAny>,
    options: Option<&Bound<'py, PyDict>>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, options, buffer) = (data.py(), Options::new(options)?, Buffer::new(data)?);
    let (src, len, hint) = (buffer.bytes(), buffer.len(), buffer.hint());
    bytes::filled(py, frame::max_encoded_len(len), |dst| {
        run(py, len, || {
            pages::prepare(dst, len / 4);
            let mut encoder = options.apply(ENCODER.take().unwrap_or_else(new_encoder), hint);
            match src {
                Bytes::Contiguous(src) => {
                    let result = encoder.encode(src, dst);
                    ENCODER.set(Some(encoder));
                    Ok(result?)
                }
                Bytes::Strided(src) => signals::copy(encoder.into_reader(src), dst),
            }
        })
    })
}

/// Return the original bytes of one frame, or of several in a row.
///
/// Args:
///     threads: The most threads to use, or 0 for one on each core.
///     limit: The most bytes to return. Set it for data from strangers.
///
/// Raises:
///     Error: The data is damaged or cut short, or holds more than `limit` bytes.
#[pyfunction]
#[pyo3(signature = (packed, *, threads = 1, limit = None))]
pub fn decompress<'py>(
    packed: &Bound<'py, PyAny>,
    threads: i128,
    limit: Option<i128>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (py, threads, buffer) = (packed.py(), count("threads", threads)?, Buffer::new(packed)?);
    let src = &*contiguous(&buffer)?;
    let len = claimed_len(py, src, limit)?;
    if len > TRUSTED_LEN.max(src.len().saturating_mul(TRUSTED_RATIO)) {
        let decoder = Decoder::new().with_threads(threads);
        run(py, len, || signals::copy(decoder.into_reader(src), io::sink()))?;
    }
    bytes::filled(py, len, |dst| {
        run(py, len, || {
            pages::prepare(dst, len);
            decode(src, Bytes::Contiguous(dst), threads)
        })
    })
}

/// Decompress into the front of a writable buffer or array, and return the number of bytes.
///
/// The bytes are placed in the order of `out.tobytes()`. After an `Error`, `out` may hold anything.
///
/// Args:
///     threads: The most threads to use, or 0 for one on each core.
///     limit: The most bytes to write.
///
/// Raises:
///     Error: The data is damaged or cut short, or holds more than `limit` bytes.
///     TypeError: `out` is read-only, or an array of objects.
///     ValueError: `out` is too small, or overlaps `packed`.
#[pyfunction]
#[pyo3(signature = (packed, out, *, threads = 1, limit = None))]
pub fn decompress_into<'py>(
    packed: &Bound<'py, PyAny>,
    out: &Bound<'py, PyAny>,
    threads: i128,
    limit: Option<i128>,
) -> PyResult<usize> {
    let (py, threads) = (packed.py(), count("threads", threads)?);
    let (input, mut output) = (Buffer::new(packed)?, Buffer::new(out)?);
    let room = output.len();
    let mut dst = output.bytes_mut(Some(&input))?;
    let src = &*contiguous(&input)?;
    let len = claimed_len(py, src, limit)?;
    if len > room {
        let message = format!("the output is too small: it has {room} bytes, and needs {len}");
        return Err(PyValueError::new_err(message));
    }
    if let Bytes::Contiguous(whole) = dst {
        dst = Bytes::Contiguous(&mut whole[..len]);
    }
    run(py, len, || decode(src, dst, threads))
}

fn decode(src: &[u8], dst: Bytes<'_, &mut [u8]>, threads: usize) -> io::Result<usize> {
    let mut decoder = DECODER.take().unwrap_or_else(new_decoder).with_threads(threads);
    match dst {
        Bytes::Contiguous(dst) => {
            let result = decoder.decode(src, dst);
            DECODER.set(Some(decoder));
            Ok(result?)
        }
        Bytes::Strided(dst) => signals::copy(decoder.into_reader(src), dst),
    }
}

fn contiguous<'a>(buffer: &'a Buffer<'_>) -> PyResult<Cow<'a, [u8]>> {
    match buffer.bytes() {
        Bytes::Contiguous(bytes) => Ok(bytes.into()),
        Bytes::Strided(mut cursor) => {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(buffer.len()).map_err(to_exception)?;
            cursor.read_to_end(&mut bytes)?;
            Ok(bytes.into())
        }
    }
}

/// The original length that the headers give, if it is within the limit.
fn claimed_len(py: Python<'_>, src: &[u8], limit: Option<i128>) -> PyResult<usize> {
    let limit = limit.map_or(Ok(u64::MAX), |limit| count("limit", limit))?;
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
    // Bytes that change under the library can fail its assertions. The coder is then dropped.
    let guarded = || catch_unwind(AssertUnwindSafe(work));
    let result =
        if len < MIN_DETACHED_LEN { guarded() } else { py.detach(|| signals::watch(guarded))? };
    let changed = |_| Error::new_err("a buffer was changed during the call, or this is a bug");
    result.map_err(changed)?.map_err(to_exception)
}
