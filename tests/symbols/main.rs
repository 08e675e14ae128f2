//! Bits, symbols one at a time, and slices of wide symbols.

mod bits;
