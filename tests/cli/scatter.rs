//! A scatter for each source.
