//! The last net under the readers: a point that lies far outside its band was more likely misread than mispredicted.
//!
//! Finding such points takes only the scores. A few of each file are then solved again without each usual slip.

mod distance;
mod slips;

use super::predictor::{Estimate, Predictor};
use super::predictors::{Assigned, Predictors};
use super::scores::Scores;
use super::validate::validate;
use crate::data::Points;
use crate::error::{Kind, Notice};
use crate::fit::Silent;
use crate::fluid::{Library, petroleum};
use crate::math::significant;
use crate::measurement::{Memo, Observable, Point, Wat};
use crate::models::{Model, presets};
use distance::{KELVIN_STEP, steps_from_value, steps_outside};
use indexmap::{IndexMap, IndexSet};
use slips::{Row, Slip, at_temperature};
use std::sync::LazyLock;

/// A point this many steps outside its band always draws a warning.
const FAR: f64 = 3.0;
/// Points this many steps outside draw one if they are most of their file, and one slip explains them.
const SUSPECT: f64 = 1.0;
/// A slip explains a point that it brings within this many steps of its band.
const FITTING: f64 = 0.2;
/// A slip also explains a point if it leaves only this share of its steps.
const LEFT_OVER: f64 = 0.15;
/// The points of one file and quantity that are solved again.
const EXAMINED: usize = 5;
/// The points with which a fit first tries the model that it starts from.
const TRIED_BEFORE_FIT: usize = 100;
const LINES_SHOWN: usize = 8;
const SLIPS_SHOWN: usize = 3;

/// The default model, which tells a poor model from a wrong point.
static REFEREE: LazyLock<Option<Predictor>> = LazyLock::new(|| {
    let model = Model::preset(presets::DEFAULT).ok()?;
    Predictor::new(model, None, &Library::built_in()).ok()
});

/// Notices by the file and the quantity that each is about.
type Findings = IndexMap<(Option<String>, &'static str), Notice>;

/// A notice for each file and quantity with points that are far off. `scores` are those of `predictors`.
pub fn notices(points: &Points, predictors: &Assigned, scores: &Scores) -> Vec<Notice> {
    findings(points, predictors, scores).into_values().collect()
}

/// The same before a fit from `base` and after it. Of two notices on one file and quantity, the earlier is kept.
pub fn around_fit(
    points: &Points,
    base: &Predictors,
    fitted: &Assigned,
    scores: &Scores,
) -> Vec<Notice> {
    let mut merged = before_fit(points, base);
    for (series, notice) in findings(points, fitted, scores) {
        merged.entry(series).or_insert(notice);
    }
    merged.into_values().collect()
}

fn findings(points: &Points, predictors: &Assigned, scores: &Scores) -> Findings {
    let steps = |row: usize| {
        let answer = scores.answers[row].as_ref();
        answer.map_or(0.0, |estimate| steps_outside(&points.points[row], estimate))
    };
    let rows = 0..points.points.len();
    if rows.clone().all(|row| steps(row) < SUSPECT) {
        return Findings::new();
    }
    let mut series: IndexMap<_, Vec<usize>> = IndexMap::new();
    for row in rows {
        let file = points.table.cell("file", row).text();
        let quantity = points.points[row].observable.name();
        series.entry((file, quantity)).or_default().push(row);
    }
    let of_series = |((file, quantity), rows): ((Option<&str>, _), Vec<usize>)| {
        let notice = Kind::FarOff.says(finding(points, predictors, &rows, &steps)?);
        let notice = file.into_iter().fold(notice, Notice::within);
        Some(((file.map(String::from), quantity), notice))
    };
    series.into_iter().filter_map(of_series).collect()
}

/// Those of the model that a fit starts from, since the fit may bend to a slip that all the points share.
fn before_fit(points: &Points, base: &Predictors) -> Findings {
    let of_points = |points: &Points| {
        let predictors = base.assign(&points.table);
        findings(points, &predictors, &validate(points, &predictors, &Silent))
    };
    let rows: Vec<usize> = (0..points.points.len()).collect();
    if rows.len() > TRIED_BEFORE_FIT {
        let tried: Vec<usize> = spread(&rows, TRIED_BEFORE_FIT).collect();
        if of_points(&points.take(&tried)).is_empty() {
            return Findings::new();
        }
    }
    of_points(points)
}

/// At most `count` of the rows, evenly spaced.
fn spread(rows: &[usize], count: usize) -> impl Iterator<Item = usize> {
    let stride = rows.len().div_ceil(count).max(1);
    rows.iter().copied().step_by(stride)
}

/// What is to be said of the rows of one file and quantity, if anything.
fn finding(
    points: &Points,
    predictors: &Assigned,
    rows: &[usize],
    steps: &dyn Fn(usize) -> f64,
) -> Option<String> {
    let suspects = Vec::from_iter(rows.iter().copied().filter(|&row| steps(row) >= SUSPECT));
    let worst = (suspects.iter().copied()).max_by(|&a, &b| steps(a).total_cmp(&steps(b)))?;
    let are_most = 2 * suspects.len() > rows.len();
    if steps(worst) < FAR && !are_most {
        return None;
    }
    let chosen = [worst].into_iter().chain(spread(&suspects, EXAMINED - 1));
    let chosen: IndexSet<usize> = chosen.collect();
    let mut examined: Vec<Examined> = chosen
        .iter()
        .filter_map(|&row| Examined::new(points, row, predictors.of(row).ok()?))
        .filter(|examined| examined.steps >= SUSPECT)
        .collect();
    examined.sort_by(|a, b| b.steps.total_cmp(&a.steps));
    let first = examined.first()?;
    let common = explanations(&examined);
    let is_shared_slip = are_most && examined.len() == chosen.len() && !common.is_empty();
    if first.steps < FAR && !is_shared_slip {
        return None;
    }

    let line = |row: usize| points.table.cell("line", row).to_string();
    let mut said = format!("line {}: {}", line(first.row), first.comparison());
    if suspects.len() > 1 {
        let mut lines = Vec::from_iter(suspects.iter().take(LINES_SHOWN).map(|&row| line(row)));
        lines.extend((suspects.len() > LINES_SHOWN).then(|| "...".to_owned()));
        let (count, all, lines) = (suspects.len(), rows.len(), lines.join(", "));
        said += &format!(". {count} of {all} such points are far off, on lines {lines}");
    }
    let (subject, slips) = if examined.len() > 1 && !common.is_empty() {
        ("They", common)
    } else {
        ("That point", explanations(&examined[..1]))
    };
    if slips.is_empty() {
        said += ". Check the units, a factor of 100, mass against moles, and whether columns are swapped";
    } else {
        said += &format!(". {subject} would fit if {}", slips.join("; or if "));
    }
    if first.may_be_pour_point() {
        said += ". If it is a pour point and not a WAT, say so in a column `method`";
    }
    Some(said)
}

/// The slips that explain all of these points, in words. The closest comes first.
fn explanations(examined: &[Examined]) -> Vec<String> {
    let with_misfit = |slip: Slip| {
        let misfits = examined.iter().map(|point| point.misfit_without(slip));
        Some((slip, misfits.sum::<Option<f64>>()?))
    };
    let mut slips: Vec<(Slip, f64)> = Slip::all().filter_map(with_misfit).collect();
    slips.sort_by(|a, b| a.1.total_cmp(&b.1));
    let worded: IndexSet<String> = slips.iter().map(|(slip, _)| slip.in_words()).collect();
    worded.into_iter().take(SLIPS_SHOWN).collect()
}

fn solve(predictor: &Predictor, point: &Point) -> Option<Estimate> {
    let memo = &mut Memo::default();
    predictor
        .observe(&point.fluid, point.pressure, point.observable, memo)
        .ok()
}

/// The steps outside a band that is widened where the quantity is touchy. An amount can change steeply with temperature,
/// and a trace of long chains puts the first crystal far above what anyone sees.
fn lenient_steps(predictor: &Predictor, point: &Point, estimate: &Estimate) -> f64 {
    /// About what a freezing point needs, which is the most of any instrument, mass %.
    const PLAINLY_VISIBLE: f64 = 0.5;
    let mut nearby = Vec::new();
    if point.observable.is_flash() && !estimate.has_band_of_measurement() {
        let shifted = [-KELVIN_STEP, KELVIN_STEP].map(|shift| point.temperature() + shift);
        nearby.extend(
            shifted
                .into_iter()
                .filter_map(|kelvin| at_temperature(point, kelvin)),
        );
    }
    let is_first_crystal = point.observable.wat().is_some_and(Wat::is_first_crystal);
    if is_first_crystal && petroleum::has_broad_wax(&point.fluid) {
        nearby.push(Point {
            observable: Observable::Wat(Wat::Threshold(PLAINLY_VISIBLE)),
            ..point.clone()
        });
    }
    let mut widened = *estimate;
    for other in nearby.iter().filter_map(|own| solve(predictor, own)) {
        let [low, high] = widened.band.unwrap_or([estimate.value; 2]);
        widened.band = Some([low.min(other.value), high.max(other.value)]);
    }
    steps_outside(point, &widened)
}

/// A point that looked far off, solved again.
struct Examined<'a> {
    row: usize,
    read: Row,
    /// By the user's model.
    estimate: Estimate,
    /// The model with which slips are tried.
    judge: &'a Predictor,
    /// Outside the band of the user's model or of the referee, whichever is nearer.
    steps: f64,
}

impl<'a> Examined<'a> {
    fn new(points: &Points, row: usize, own: &'a Predictor) -> Option<Self> {
        let read = Row::new(&points.points[row], &points.table, row);
        let point = &read.point;
        let estimate = solve(own, point)?;
        let mut steps = lenient_steps(own, point, &estimate);
        let mut judge = own;
        // A model that was tuned to an oil knows it better than the referee does.
        let is_tuned = estimate.band.is_some() && petroleum::is_petroleum(&point.fluid);
        if !is_tuned
            && !estimate.has_band_of_measurement()
            && let Some(referee) = &*REFEREE
            && let Some(second) = solve(referee, point)
        {
            steps = steps.min(lenient_steps(referee, point, &second));
            judge = referee;
        }
        Some(Self {
            row,
            read,
            estimate,
            judge,
            steps,
        })
    }

    /// The steps from the calculated value that are left without a slip. Nothing if the point is then still off.
    fn misfit_without(&self, slip: Slip) -> Option<f64> {
        let corrected = self.read.corrected(slip)?;
        let estimate = solve(self.judge, &corrected)?;
        // Almost any slip can make a model agree that there is no wax.
        let fits = corrected.measured > 0.0
            && steps_outside(&corrected, &estimate) <= FITTING.max(LEFT_OVER * self.steps);
        fits.then(|| steps_from_value(&corrected, &estimate))
    }

    /// Nobody measures the pour point of a binary.
    fn may_be_pour_point(&self) -> bool {
        /// Pour points lie no further than this below the WAT, K.
        const DEEPEST: f64 = 80.0;
        let point = &self.read.point;
        point.observable.wat().is_some()
            && (0.0..DEEPEST).contains(&(self.estimate.value - point.measured))
            && point.fluid.components.len() > 2
    }

    fn comparison(&self) -> String {
        const DIGITS: usize = 4;
        let point = &self.read.point;
        let kelvin = |value: f64| format!("{} K", significant(value, DIGITS));
        let quantity = point.observable.in_words(&kelvin);
        let unit = point.observable.unit().name();
        let number = |value: f64| significant(value, DIGITS);
        let measured = number(point.measured);
        let expected = match self.estimate.band.map(|band| band.map(number)) {
            Some([low, high]) => format!("outside the model's band of {low} to {high}"),
            None => format!("from the model's {}", number(self.estimate.value)),
        };
        format!("{quantity} is {measured} {unit}, far {expected} {unit}")
    }
}
