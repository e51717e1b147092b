//! Tunes a model to one oil: it chooses the parameters, fits all measurements at once, and says what that achieved.

mod advice;
mod bound;
mod choice;
mod findings;
mod run;

pub use advice::{Advice, Candidate, Target};
pub use findings::{Conflict, Knowledge};
pub use run::{Tuned, tune};
