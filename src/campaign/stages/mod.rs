//! The kinds of stage.

mod compute;
mod fit;
mod predict;
mod properties;
mod rank;
mod regress;
mod settings;
mod solubility;
mod tune;
mod validate;

use super::context::Context;
use super::output::Output;
use crate::error::Result;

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
    Properties(properties::Properties),
    Fusion(properties::Fusion),
}

impl Stage {
    /// Whether waxfit, and not the user, names the columns of its tables.
    pub(super) fn is_standard(&self) -> bool {
        !matches!(
            self,
            Self::Compute(_) | Self::Regress(_) | Self::Properties(_)
        )
    }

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
            Self::Properties(stage) => stage.run(context),
            Self::Fusion(stage) => stage.run(context),
        }
    }
}
