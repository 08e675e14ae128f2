//! The `frame` module.
