//! The `waxfit` command, run as a user runs it. All numbers written here are synthetic, unless they name their source.
//!
//! Tests marked `ignore` need WAXFIT_EXTERNAL_DATA or Chromium. `.ci/run` provides both.

mod bounds;
mod campaigns;
mod cases;
mod cautions;
mod decks;
mod diagram;
mod digitisers;
mod docs;
mod dsc;
mod external;
mod fitting;
mod fluids;
mod formulas;
mod fronts;
mod net;
mod nist;
mod papers;
mod polymorph;
mod predictions;
mod publish;
mod real_oils;
mod report;
mod reports;
mod revalidate;
mod safety;
mod scatter;
mod share;
mod solutes;
mod statistics;
mod support;
mod tables;
mod templates;
mod thermoml;
mod threshold;
mod tuned_oil;
mod tuning;
mod verdicts;
mod wax_table;
mod words;
mod writing;
