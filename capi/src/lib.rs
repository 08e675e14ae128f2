//! The C interface. `include/huffkraft.h` is generated from these files by `generate-header`.
//!
//! Every function has the same contract, which the header states once: a pointer is null, or is
//! valid for what its name and its length say until the call returns. All that can be checked is
//! checked in [`boundary`].

#![allow(clippy::missing_safety_doc, reason = "one contract covers every function")]
#![allow(non_camel_case_types, reason = "the types bear their C names")]

mod boundary;
mod loan;

// The header follows this order.
pub mod status;

pub mod frame;

pub mod option;

pub mod coder;
pub mod stream;

pub mod encoder;

pub mod decoder;
pub mod range;

pub mod base;

pub mod block;
pub mod table;
pub mod version;
