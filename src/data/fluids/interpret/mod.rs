//! What each row of one fluid stands for, in the light of the others.

mod cuts;
mod interpreter;
mod rows;
mod tidy;

pub use interpreter::Interpreter;
