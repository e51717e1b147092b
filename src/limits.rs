//! Limits on input, far above real use. `docs/data.md` lists them.

pub const FILE_BYTES: u64 = 512 << 20;
pub const YAML_BYTES: usize = 4 << 20;
pub const ROWS: usize = 5_000_000;
pub const COLUMNS: usize = 20_000;
pub const CELLS: usize = 100_000_000;
pub const COMPONENTS: usize = 500;
pub const NESTING: usize = 32;
/// Levels of `INCLUDE` below a deck, and how often it may stand in them all.
pub const INCLUDE_DEPTH: usize = 10;
pub const INCLUDES: usize = 1_000;
pub const YAML_ALIASES: usize = 1_000;
pub const YAML_NODES: usize = 250_000;
pub const FORMULA_DEPTH: usize = 100;
pub const FORMULA_BYTES: usize = 10_000;
/// Points on one grid, starts of one fit, resamples of one bootstrap.
pub const REPEATS: usize = 100_000;
pub const PARAMETERS: usize = 500;
