//! Reading and writing files so that none is lost.

mod attributes;
pub mod base;
pub mod descriptor;
mod folder;
mod identity;
pub mod input;
pub mod output;
pub mod partial;
mod settle;
mod signals;
pub mod sparse;
