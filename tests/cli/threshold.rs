//! A threshold is a share of the oil.
