//! What the user should know when a model keeps the rules of an earlier release.

use crate::error::{Choice, Kind, Notice, message};
use crate::fluid::characterise::{Edition, Origin};
use crate::fluid::{Fluid, petroleum};
use crate::measurement::{Instrument, Point};
use crate::models::presets;

/// Of a fluid whose n-paraffins would have a smooth end today.
pub fn of_tail(fluid: &Fluid) -> Option<Notice> {
    let origin = fluid.origin.as_deref()?;
    if origin.edition >= Edition::Third || origin.paraffin_end().is_some() {
        return None;
    }
    let today = Origin {
        edition: Edition::CURRENT,
        ..origin.clone()
    };
    today.paraffin_end()?;
    Some(Kind::InventedTail.says(message![
        "this model keeps an earlier release's cuts and instruments: its tail runs to C80, so its first crystal is far \
         too warm, and a tuning to a WAT leaves it too little wax. Both are mended in ",
        Choice::Model.set_to(presets::THIRD_DEFAULT)
    ]))
}

/// Of a WAT that is seen by an instrument whose values have changed since.
pub fn of_instrument(instrument: Instrument, fluid: &Fluid, edition: Edition) -> Option<Notice> {
    let has_changed = matches!(instrument, Instrument::Microscope | Instrument::Dsc);
    (has_changed && is_earlier_on_petroleum(fluid, edition)).then(|| {
        Kind::Interpreted.says(
            "this model keeps an earlier release's microscope and DSC, which need far more wax than they do in real oils, so it puts their WATs too cold",
        )
    })
}

/// Of a measurement.
pub fn of_point(point: &Point, edition: Edition) -> Option<Notice> {
    let wat = point.observable.wat()?;
    let is_unstated = point.presumed_instrument.is_some() && wat.is_first_crystal();
    if is_unstated && is_earlier_on_petroleum(&point.fluid, edition) {
        return Some(Kind::Interpreted.says(
            "this model keeps an earlier release's rule that a WAT with no stated method is the first crystal, which no instrument sees in a petroleum fluid",
        ));
    }
    of_instrument(wat.instrument(), &point.fluid, edition)
}

fn is_earlier_on_petroleum(fluid: &Fluid, edition: Edition) -> bool {
    edition < Edition::Third && petroleum::is_petroleum(fluid)
}
