//! Turns bytes into one frame, and holds that until `package/huffkraft/_writer.py` has sent it.
//!
//! Python may raise between any two calls. So each call does all its counting before it returns.

use std::cell::Cell;
use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard};

use huffkraft::frame::{EncodeWriter, Encoder, Hint};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyDict, PyMemoryView};

use crate::buffer::{Buffer, Bytes};
use crate::element::is_numpy_array;
use crate::error::guarded;
use crate::options::Options;

/// Short writes are gathered up to this, and then coded without the interpreter's lock.
pub const MAX_GATHERED_LEN: usize = 64 << 10;
/// The most that a call codes or hands out. It stays in the cache, and signals do not wait long.
const PIECE_LEN: usize = 512 << 10;

thread_local! {
    static TAKES: Cell<u64> = const { Cell::new(0) };
}

/// How often this thread has called [`Compressor::take`].
pub fn takes_on_this_thread() -> u64 {
    TAKES.get()
}

#[pyclass(module = "huffkraft._native", frozen)]
pub struct Compressor {
    state: Mutex<State>,
    is_paused: AtomicBool,
    is_torn: AtomicBool,
    /// The number of threads that are in a long write for a text file.
    pub text_writers: AtomicUsize,
}

struct State {
    writer: EncodeWriter<Vec<u8>>,
    gathered: Vec<u8>,
    /// The number of original bytes that were taken.
    position: u64,
    /// The number of the frame's bytes that come before those in the writer.
    dropped: u64,
}

impl State {
    /// Takes all of `src` if that leaves `most` bytes or fewer gathered, and otherwise none.
    fn gather(&mut self, src: &[u8], most: usize) -> Option<usize> {
        (self.gathered.len() + src.len() <= most).then(|| {
            self.gathered.extend_from_slice(src);
            self.position += src.len() as u64;
            src.len()
        })
    }
}

impl Compressor {
    /// Python's lock keeps threads apart, so this need never wait.
    fn state(&self) -> PyResult<MutexGuard<'_, State>> {
        self.state.try_lock().map_err(|_| PyRuntimeError::new_err("the file is in use"))
    }

    /// Takes all of `data` if it is short and plain, and otherwise none.
    pub fn try_gather(&self, data: &Bound<'_, PyAny>, most: usize) -> Option<usize> {
        if self.is_paused.load(Relaxed) || self.is_torn() {
            return None;
        } else if let Ok(bytes) = data.cast_exact::<PyBytes>() {
            return self.state.try_lock().ok()?.gather(bytes.as_bytes(), most);
        } else if !data.is_exact_instance_of::<PyByteArray>()
            && !data.is_exact_instance_of::<PyMemoryView>()
            && !is_numpy_array(data).ok()?
        {
            return None;
        }
        match Buffer::new(data).ok()?.bytes() {
            Bytes::Contiguous(src) => self.state.try_lock().ok()?.gather(src, most),
            Bytes::Strided(_) => None,
        }
    }

    pub fn tear(&self) {
        self.is_torn.store(true, Relaxed);
    }

    /// Codes what is gathered, and then does the `work`.
    fn code(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut State) -> io::Result<()> + Send,
    ) -> PyResult<()> {
        let state = &mut *self.state()?;
        py.detach(|| {
            guarded(|| {
                state.writer.write_all(&state.gathered)?;
                state.gathered.clear();
                work(state)
            })
        })
    }
}

#[pymethods]
impl Compressor {
    #[new]
    #[pyo3(signature = (**options))]
    fn new(options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let encoder = Options::new(options)?.apply(Encoder::new(), Hint::default());
        let writer = encoder.into_writer(Vec::new());
        let state = Mutex::new(State { writer, gathered: Vec::new(), position: 0, dropped: 0 });
        Ok(Self { state, is_paused: false.into(), is_torn: false.into(), text_writers: 0.into() })
    }

    /// While paused, a short write is not gathered at once.
    fn pause(&self, is_paused: bool) {
        self.is_paused.store(is_paused, Relaxed);
    }

    /// Whether a write has raised, and its caller cannot know which of its bytes were taken.
    #[getter]
    fn is_torn(&self) -> bool {
        self.is_torn.load(Relaxed)
    }

    #[getter]
    fn position(&self) -> PyResult<u64> {
        Ok(self.state()?.position)
    }

    /// The position, unless another call is under way.
    fn quick_position(&self) -> Option<u64> {
        Some(self.state.try_lock().ok()?.position).filter(|_| !self.is_paused.load(Relaxed))
    }

    /// Takes a piece of `data` from `start` on, and returns how many bytes are left.
    fn take(&self, data: &Bound<'_, PyAny>, start: usize) -> PyResult<usize> {
        let buffer = Buffer::new(data)?;
        let left = buffer.len().saturating_sub(start);
        let (len, mut copy) = (left.min(PIECE_LEN), Vec::new());
        let src = match buffer.bytes().skip(start) {
            Bytes::Contiguous(src) => &src[..len],
            Bytes::Strided(mut cursor) => {
                copy.resize(len, 0);
                data.py().detach(|| cursor.read_exact(&mut copy))?;
                &copy
            }
        };
        TAKES.set(TAKES.get() + 1);
        if self.state()?.gather(src, MAX_GATHERED_LEN).is_none() {
            self.code(data.py(), |state| {
                state.position += len as u64;
                state.writer.write_all(src)
            })?;
        }
        Ok(left - len)
    }

    /// Makes room for short writes.
    fn spill(&self, py: Python<'_>) -> PyResult<()> {
        if self.state()?.gathered.is_empty() { Ok(()) } else { self.code(py, |_| Ok(())) }
    }

    /// Ends the block.
    fn flush(&self, py: Python<'_>) -> PyResult<()> {
        self.code(py, |state| state.writer.flush())
    }

    /// Ends the frame. Doing so twice is the same as once.
    fn finish(&self, py: Python<'_>) -> PyResult<()> {
        self.code(py, |state| state.writer.try_finish())
    }

    /// Lets go of the memory and the base.
    fn close(&self) -> PyResult<()> {
        let state = &mut *self.state()?;
        (state.writer, state.gathered) = (Encoder::new().into_writer(Vec::new()), Vec::new());
        Ok(())
    }

    /// A piece of the frame from `sent` on, which is empty if there is no more yet.
    fn output<'py>(&self, py: Python<'py>, sent: u64) -> PyResult<Bound<'py, PyBytes>> {
        let State { writer, dropped, .. } = &mut *self.state()?;
        let rest = &writer.get_ref()[(sent - *dropped) as usize..];
        let piece = PyBytes::new(py, &rest[..rest.len().min(PIECE_LEN)]);
        if rest.is_empty() {
            writer.get_mut().clear();
            *dropped = sent;
        }
        Ok(piece)
    }
}
