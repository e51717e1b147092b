//! The T-x diagram of a binary. Sections are solved on a grid of temperatures, and then by bisection wherever two
//! neighbours differ, so an invariant's temperature does not depend on the grid.

use super::invariant::{Change, Invariant};
use super::mixture::{EDGE, Mixture, Unsolved};
use super::section::{Section, Tie, feed};
use crate::equilibrium::phases::Matter;
use crate::error::Failure;
use crate::fluid::units::TEMPERATURES;
use crate::math::linspace;
use rayon::prelude::*;

/// The number of temperatures in the first grid.
const GRID: usize = 41;
/// Bisection ends when an invariant is bracketed this closely, K.
const LOCATED: f64 = 1e-5;
/// An invariant that cannot be bracketed this closely is reported as unsolved, K.
const WIDEST_BRACKET: f64 = 5e-3;
/// The flash cannot tell more closely than this where a miscibility gap closes, K.
const CRITICAL_BRACKET: f64 = 0.05;
/// A boundary moves by no more than this mole fraction between sections, so that it draws as a curve.
const SMOOTH: f64 = 0.02;
/// Across an invariant, a tie line that takes no part in it moves by less than this mole fraction.
const UNMOVED: f64 = 1e-3;
/// The most sections that are added between two of the grid.
const MAX_SECTIONS: usize = 600;
/// The default range ends this far below the lowest liquidus or solidus, K.
const MARGIN: f64 = 5.0;
/// Where one component never freezes, the default range follows the liquidus down to this mole fraction of the other.
const DILUTE: f64 = 0.005;

/// A two-phase field: its tie lines with their temperatures, from the hottest down.
pub type Field = Vec<(f64, Tie)>;

#[derive(Default)]
pub struct Binary {
    /// The lowest and the highest temperature, K.
    pub range: [f64; 2],
    pub fields: Vec<Field>,
    /// From the hottest down.
    pub invariants: Vec<Invariant>,
}

/// From below the solidus to above the liquidus.
pub fn melting_range(mixture: &Mixture) -> Result<[f64; 2], Failure> {
    let edges = [0, 1].map(|own| {
        if mixture.can_freeze(own) {
            EDGE
        } else {
            DILUTE
        }
    });
    let liquidus: Vec<_> = linspace(edges[0], 1.0 - edges[1], 11)
        .into_iter()
        .map(|x| mixture.liquidus(feed(x)))
        .collect();
    let solved = || liquidus.iter().flatten().copied();
    let Some(highest) = solved().reduce(f64::max) else {
        return Err(liquidus[0].clone().err().unwrap_or(Failure::NoFormers));
    };
    let mut lowest = solved().fold(highest, f64::min);
    let has_liquid = |temperature: f64| {
        let is_wet = |tie: &Tie| [tie.left.matter, tie.right.matter].contains(&Matter::Liquid);
        Section::solve(mixture, temperature, &[]).is_ok_and(|own| own.ties().iter().any(is_wet))
    };
    let coldest = *TEMPERATURES.start();
    if mixture.can_freeze(0) && mixture.can_freeze(1) {
        while lowest - MARGIN > coldest && has_liquid(lowest - 0.5 * MARGIN) {
            lowest -= MARGIN;
        }
    }
    Ok([
        (lowest - MARGIN).floor().max(coldest),
        (highest + 1.0).ceil(),
    ])
}

/// Whether the two have the same phases in the same order.
fn is_alike(above: &[Tie], below: &[Tie]) -> bool {
    let phases = |tie: &Tie| (tie.kinds(), tie.left.matter, tie.right.matter);
    above.iter().map(phases).eq(below.iter().map(phases))
}

/// Whether a section between these two would show anything more.
fn is_resolved(above: &Section, below: &Section) -> bool {
    let width = above.temperature - below.temperature;
    let [above, below] = [above, below].map(Section::ties);
    if width < LOCATED {
        true
    } else if is_alike(&above, &below) {
        above.iter().zip(&below).all(|(a, b)| a.is_near(b, SMOOTH))
    } else {
        let changes = Change::between(&above, &below, UNMOVED);
        width < CRITICAL_BRACKET && changes.iter().all(Change::is_critical)
    }
}

/// The sections after `above`, down to `below`, with as many between them as it takes.
fn refine(mixture: &Mixture, above: &Section, below: &Section) -> (Vec<Section>, Vec<Unsolved>) {
    let mut done: Vec<Section> = Vec::new();
    let mut unsolved = Vec::new();
    let mut pending = vec![below.clone()];
    while let Some(below) = pending.pop() {
        let above = done.last().unwrap_or(above);
        if is_resolved(above, &below) || done.len() + pending.len() > MAX_SECTIONS {
            done.push(below);
            continue;
        }
        let width = above.temperature - below.temperature;
        let at = |share: f64| {
            Section::solve(mixture, below.temperature + share * width, &[above, &below])
        };
        // The middle may be an invariant's own temperature, where three phases leave the tie lines open.
        match at(0.5).or_else(|_| at(0.25)).or_else(|_| at(0.75)) {
            Ok(middle) => pending.extend([below, middle]),
            Err(failure) => {
                if width > WIDEST_BRACKET {
                    unsolved.push(failure);
                }
                done.push(below);
            }
        }
    }
    (done, unsolved)
}

/// Follows each field that one section has found into the next, where it may be too narrow to be found unaided.
fn follow<'a>(
    mixture: &Mixture,
    sections: impl Iterator<Item = &'a mut Section>,
    unsolved: &mut Vec<Unsolved>,
) {
    let mut landmarks = Vec::new();
    for section in sections {
        let mut explored = section.clone();
        match explored.explore(mixture, landmarks) {
            Ok(()) => *section = explored,
            Err(failure) => unsolved.push(failure),
        }
        landmarks = section.landmarks();
    }
}

/// From the hottest down.
fn sections(mixture: &Mixture, range: [f64; 2], unsolved: &mut Vec<Unsolved>) -> Vec<Section> {
    let solve = |temperature: f64| {
        // A round temperature may be a melting point exactly.
        Section::solve(mixture, temperature, &[]).or_else(|failure| {
            Section::solve(mixture, temperature + WIDEST_BRACKET, &[]).map_err(|_| failure)
        })
    };
    let temperatures = linspace(range[1], range[0], GRID);
    let mut grid = Vec::new();
    for outcome in temperatures.into_par_iter().map(solve).collect::<Vec<_>>() {
        match outcome {
            Ok(section) => grid.push(section),
            Err(failure) => unsolved.push(failure),
        }
    }
    follow(mixture, grid.iter_mut(), unsolved);
    follow(mixture, grid.iter_mut().rev(), unsolved);
    let refined: Vec<_> = grid
        .par_windows(2)
        .map(|pair| refine(mixture, &pair[0], &pair[1]))
        .collect();
    grid.truncate(1);
    for (sections, failures) in refined {
        grid.extend(sections);
        unsolved.extend(failures);
    }
    grid
}

/// Leaves out the tie lines that bisection has crowded together. Both ends stay.
fn thin(field: &mut Field, least_step: f64) {
    let last = field.pop();
    field.dedup_by(|next, kept| {
        kept.0 - next.0 < least_step && next.1.is_near(&kept.1, 0.2 * SMOOTH)
    });
    field.extend(last);
}

impl Binary {
    pub fn solve(mixture: &Mixture, range: [f64; 2], unsolved: &mut Vec<Unsolved>) -> Self {
        let sections = sections(mixture, range, unsolved);
        let mut binary = Self {
            range,
            ..Self::default()
        };
        binary.join_fields(&sections);
        for pair in sections.windows(2) {
            binary.add_invariants(&pair[0], &pair[1], unsolved);
        }
        binary
    }

    fn join_fields(&mut self, sections: &[Section]) {
        let mut above: Vec<Tie> = Vec::new();
        let mut fields_above: Vec<usize> = Vec::new();
        for section in sections {
            let ties = section.ties();
            if !is_alike(&above, &ties) {
                let mut field_of = |tie: &Tie| {
                    let continued = above.iter().position(|own| own.is_near(tie, UNMOVED));
                    continued.map(|at| fields_above[at]).unwrap_or_else(|| {
                        self.fields.push(Field::new());
                        self.fields.len() - 1
                    })
                };
                fields_above = ties.iter().map(&mut field_of).collect();
            }
            for (tie, &field) in ties.iter().zip(&fields_above) {
                self.fields[field].push((section.temperature, tie.clone()));
            }
            above = ties;
        }
        let least_step = 0.2 * (self.range[1] - self.range[0]) / GRID as f64;
        for field in &mut self.fields {
            thin(field, least_step);
        }
    }

    fn add_invariants(&mut self, above: &Section, below: &Section, unsolved: &mut Vec<Unsolved>) {
        let temperature = 0.5 * (above.temperature + below.temperature);
        let is_located = above.temperature - below.temperature <= WIDEST_BRACKET;
        let [above, below] = [above, below].map(Section::ties);
        if is_alike(&above, &below) {
            return;
        }
        for change in Change::between(&above, &below, UNMOVED) {
            match change.invariant(temperature) {
                _ if change.is_critical() => {}
                Some(invariant) if is_located => self.invariants.push(invariant),
                _ => unsolved.push(Unsolved {
                    temperature,
                    feed: feed(change.composition()),
                    failure: Failure::NotConverged("search for an invariant"),
                }),
            }
        }
    }
}
