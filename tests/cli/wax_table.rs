//! Wax tables, written and read.
