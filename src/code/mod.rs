//! The `code` module.
