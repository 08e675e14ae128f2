//! Reading and writing files so that none is lost.

mod attributes;
pub mod descriptor;
mod folder;
pub mod input;
pub mod output;
pub mod partial;
mod signals;
pub mod sparse;
