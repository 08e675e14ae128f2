mod boundaries;
mod cost;
pub(super) mod decode;
pub(super) mod encode;
pub(super) mod width;
