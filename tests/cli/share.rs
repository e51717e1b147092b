//! The n-paraffins' share of the cuts.
