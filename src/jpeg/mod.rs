//! The `jpeg` module.
