//! The `symbols` module.
