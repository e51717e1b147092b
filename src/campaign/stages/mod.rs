//! The kinds of stage.

mod compute;
mod diagram;
mod fit;
mod predict;
mod properties;
mod rank;
mod regress;
mod settings;
mod solubility;
mod tune;
mod validate;

pub use tune::Tune;

use super::context::Context;
use crate::error::Result;
use crate::present::output::Output;

/// One step of a campaign.
#[derive(Debug, serde::Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub enum Stage {
    Validate(validate::Validate),
    Fit(fit::FitStage),
    Tune(tune::Tune),
    Regress(regress::Regress),
    Rank(rank::Rank),
    Compute(compute::Compute),
    Wat(predict::Wat),
    Curve(predict::Curve),
    Envelope(predict::Envelope),
    Solubility(solubility::Solubility),
    Diagram(diagram::Diagram),
    Properties(properties::Properties),
    Fusion(properties::Fusion),
}

impl Stage {
    pub(super) fn run(&self, context: &Context) -> Result<Output> {
        match self {
            Self::Validate(stage) => stage.run(context),
            Self::Fit(stage) => stage.run(context),
            Self::Tune(stage) => stage.run(context),
            Self::Regress(stage) => stage.run(context),
            Self::Rank(stage) => stage.run(context),
            Self::Compute(stage) => stage.run(context),
            Self::Wat(stage) => stage.run(context),
            Self::Curve(stage) => stage.run(context),
            Self::Envelope(stage) => stage.run(context),
            Self::Solubility(stage) => stage.run(context),
            Self::Diagram(stage) => stage.run(context),
            Self::Properties(stage) => stage.run(context),
            Self::Fusion(stage) => stage.run(context),
        }
    }
}
