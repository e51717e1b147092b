//! Tails, instruments and bands on real oils.
