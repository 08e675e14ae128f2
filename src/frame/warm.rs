//! The coder that each thread keeps, since making one takes as long as coding 100 KiB.

use core::cell::Cell;

use super::{Decoder, Encoder};

std::thread_local! {
    // A call takes its coder out, since a signal handler may start another on the same thread.
    static ENCODER: Cell<Option<Encoder>> = const { Cell::new(None) };
    static DECODER: Cell<Option<Decoder>> = const { Cell::new(None) };
}

impl Encoder {
    /// As [`new`](Self::new), but with the working memory that this thread last [kept](Self::keep).
    ///
    /// It suits a callback that has nowhere to store an encoder.
    ///
    /// ```
    /// use huffkraft::frame::Encoder;
    ///
    /// let mut encoder = Encoder::warm().with_checksums(false);
    /// let frame = encoder.encode_to_vec(b"banana")?;
    /// encoder.keep();
    /// assert_ne!(Encoder::warm().encode_to_vec(b"banana")?, frame, "options are not kept");
    /// # Ok::<(), huffkraft::Error>(())
    /// ```
    pub fn warm() -> Self {
        // A thread that is ending has none, and keeps none.
        ENCODER.try_with(Cell::take).ok().flatten().unwrap_or_default()
    }

    /// Leaves the working memory for this thread's next [`warm`](Self::warm).
    pub fn keep(mut self) {
        self.forget_options();
        ENCODER.try_with(|kept| kept.set(Some(self))).ok();
    }
}

impl Decoder {
    /// As [`new`](Self::new), but with the working memory that this thread last [kept](Self::keep).
    ///
    /// ```
    /// let mut decoder = huffkraft::frame::Decoder::warm().with_limit(100);
    /// assert_eq!(decoder.decode_to_vec(&huffkraft::compress(b"banana"))?, b"banana");
    /// decoder.keep();
    /// # Ok::<(), huffkraft::Error>(())
    /// ```
    pub fn warm() -> Self {
        DECODER.try_with(Cell::take).ok().flatten().unwrap_or_default()
    }

    /// Leaves the working memory for this thread's next [`warm`](Self::warm).
    pub fn keep(mut self) {
        self.forget_options();
        DECODER.try_with(|kept| kept.set(Some(self))).ok();
    }
}
