//! Coding against a base: an earlier file, of which the new one is a changed copy.

#[cfg(feature = "safetensors")]
mod listing;
mod pairer;
#[cfg(feature = "std")]
mod source;
#[cfg(feature = "safetensors")]
mod tensors;

pub(super) use pairer::Pairer;
#[cfg(feature = "std")]
pub use source::Base;
