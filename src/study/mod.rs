//! Validating, fitting, ranking and predicting, as typed functions with typed results. Nothing here reads YAML
//! campaigns, or makes a table of results.

pub mod band;
pub mod binding;
pub mod diagram;
pub mod dsc;
mod earlier_rules;
pub mod estimation;
pub mod far_off;
pub mod formula_fit;
mod gas_error;
mod liquid_split;
pub mod method;
pub mod method_of_wat;
mod model_error;
pub mod model_fit;
pub mod parameter_file;
pub mod percentile;
pub mod predict;
pub mod predictor;
pub mod predictors;
pub mod rank;

pub mod scores;
pub mod solubility;
pub mod stock_tank;
pub mod training;
pub mod tune;
pub mod validate;
pub mod wax_table;
