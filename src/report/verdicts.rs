//! What a campaign's claims come to.

use super::tables::shown_cell;
use crate::campaign::claims::{Claim, DOES_NOT_HOLD, HOLDS, Status};
use serde::Serialize;

/// One claim that was tested, in a line.
#[derive(Serialize)]
pub struct Finding {
    pub item: String,
    /// Such as `1.31 K against 1.3 ± 0.1`.
    pub values: String,
    /// The claim's note, without the verdict that the list already gives.
    pub note: String,
    pub is_on_other_data: bool,
    pub figure: Option<String>,
}

#[derive(Serialize)]
pub struct Verdicts {
    pub held: Vec<Finding>,
    pub not_held: Vec<Finding>,
    pub without_data: usize,
    /// Sums of printed columns that are right, and results from rebuilt inputs. Neither tests the paper's model.
    pub others: usize,
}

impl Finding {
    fn of(claim: &Claim) -> Self {
        /// The ending of an item that is true or false.
        const WHETHER: &str = "; 1 if so";
        let [published, calculated, tolerance] =
            [&claim.published, &claim.calculated, &claim.tolerance]
                .map(|cell| shown_cell("", cell));
        let ours = format!("{calculated} {}", claim.unit);
        let values = match (
            claim.item.ends_with(WHETHER) || calculated.is_empty(),
            published.is_empty(),
        ) {
            (true, _) => String::new(),
            (_, true) => format!("{}, against a limit of {tolerance}", ours.trim_end()),
            _ if claim.tolerance.number() == Some(0.0) => {
                format!("{}, against {published}", ours.trim_end())
            }
            _ => format!("{}, against {published} ± {tolerance}", ours.trim_end()),
        };
        Self {
            item: claim.item.trim_end_matches(WHETHER).into(),
            values,
            note: claim
                .note
                .trim_start_matches(HOLDS)
                .trim_start_matches(DOES_NOT_HOLD)
                .trim()
                .into(),
            is_on_other_data: claim.status == Status::OtherData,
            figure: claim.figure.clone(),
        }
    }
}

impl Verdicts {
    pub fn of(claims: &[Claim]) -> Self {
        let findings = |holds: bool| -> Vec<Finding> {
            claims
                .iter()
                .filter(|claim| claim.holds == Some(holds))
                .map(Finding::of)
                .collect()
        };
        let held = findings(true);
        let not_held = findings(false);
        let without_data = claims
            .iter()
            .filter(|claim| claim.status == Status::NoData)
            .count();
        Self {
            others: claims.len() - held.len() - not_held.len() - without_data,
            held,
            not_held,
            without_data,
        }
    }
}
