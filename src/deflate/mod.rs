//! The `deflate` module.
