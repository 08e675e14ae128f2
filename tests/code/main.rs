//! Building, checking and storing prefix codes.

mod optimal;
