//! What the fuzz targets share.

pub mod any_block;
pub mod any_frame;
pub mod base;
pub mod damage;
pub mod data;
pub mod lean;
pub mod len;
pub mod mend;
pub mod numbers;
pub mod options;

#[path = "../../tests/block/reference.rs"]
pub mod block_reference;
#[path = "../../tests/frame/reference/mod.rs"]
pub mod frame_reference;
