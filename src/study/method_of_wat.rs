//! What a WAT means when its table does not say how it was seen, and what a pour point says of it.

use crate::data::{Cell, Table};
use crate::error::{Choice, Kind, Notice, message};
use crate::fluid::characterise::Edition;
use crate::fluid::petroleum;
use crate::measurement::{Instrument, Observable, Point, Wat};

/// On a defined mixture an unstated WAT stays the first crystal. On a petroleum fluid some instrument saw it.
/// Returns what the user should know of the point's instrument.
pub fn settle(point: &mut Point, edition: Edition) -> Option<Notice> {
    let presumed = point
        .presumed_instrument
        .filter(|_| edition >= Edition::Third && petroleum::is_petroleum(&point.fluid));
    if let Some(instrument) = presumed {
        point.observable = Observable::Wat(Wat::Seen(instrument));
    }
    let instrument = point.observable.wat()?.instrument();
    let said = match (instrument, presumed) {
        (Instrument::PourPoint, _) => message![
            "a pour point is only a lower bound on the WAT, so it has a deviation only where the WAT lies below it"
        ],
        (Instrument::CloudPoint, _) if instrument.on(&point.fluid, edition) != instrument => {
            message![
                "a crude is too dark for a visual cloud point, so its cloud point is taken as a WAT by an instrument of unknown kind"
            ]
        }
        (Instrument::Unknown, Some(_)) => message![
            "no method is stated for a petroleum fluid's WAT, so it is taken as seen by an instrument of unknown kind; state it in a column `method`; or with ",
            Choice::Instrument
        ],
        (_, Some(_)) => message![format!(
            "a header or a label makes a WAT one of the instrument `{}`",
            instrument.name()
        )],
        _ => return None,
    };
    Some(Kind::Interpreted.says(said))
}

/// Names the instruments that were presumed in the column `instrument`.
pub fn describe(table: &mut Table, points: &[Point]) {
    let presumed = |point: &Point| {
        let instrument = point.observable.wat()?.instrument();
        (point.presumed_instrument == Some(instrument)).then_some(instrument.name())
    };
    if points.iter().any(|point| presumed(point).is_some()) {
        let earlier = table.get("instrument").cloned().unwrap_or_default();
        let name =
            |(row, point)| presumed(point).map_or_else(|| earlier.get(row).clone(), Cell::from);
        table.fill("instrument", points.iter().enumerate().map(name));
    }
}
