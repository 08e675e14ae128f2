//! A code made beforehand, so that small records need carry none.

mod long_code;
mod saved;
mod short_code;
mod table;

pub use table::TrainedTable;
