//! Splitting elements into byte planes, and joining them again.
