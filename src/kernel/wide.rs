//! Hot loops for alphabets wider than a byte.
