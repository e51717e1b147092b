//! A binary at one temperature: its tie lines, from the first component to the second.

use super::mixture::{Composition, EDGE, Mixture, Phase, Unsolved};
use crate::error::Failure;

/// A section is first flashed at the ends of this many equal steps in composition.
const STEPS: usize = 12;
/// Two kinds of phase this close in mole fraction touch, as they do at a congruent point.
const TOUCHING: f64 = 1e-9;
/// Tie lines that overlap by more than this mole fraction contradict each other.
const OVERLAP: f64 = 1e-6;
/// This many flashes between unlike phases end a search that cycles.
const MAX_FLASHES: usize = 300;

/// Two phases in equilibrium. The right one is the richer in the second component.
#[derive(Debug, Clone)]
pub struct Tie {
    pub left: Phase,
    pub right: Phase,
}

#[derive(Clone)]
pub struct Section {
    pub temperature: f64,
    /// What the flashes found, in order. A single phase is a tie of no length.
    found: Vec<Tie>,
}

/// The feed with a mole fraction `x` of the second component.
pub fn feed(x: f64) -> Composition {
    [1.0 - x, x, 0.0]
}

impl Tie {
    pub fn start(&self) -> f64 {
        self.left.x[1]
    }

    pub fn end(&self) -> f64 {
        self.right.x[1]
    }

    pub fn middle(&self) -> f64 {
        0.5 * (self.start() + self.end())
    }

    pub fn kinds(&self) -> [usize; 2] {
        [self.left.kind, self.right.kind]
    }

    pub fn is_near(&self, other: &Self, distance: f64) -> bool {
        self.left.is_near(&other.left, distance) && self.right.is_near(&other.right, distance)
    }

    fn is_single_phase(&self) -> bool {
        self.left.is_near(&self.right, 0.0)
    }
}

impl Section {
    /// `neighbours` are sections at nearby temperatures. They show where narrow fields may lie.
    pub fn solve(
        mixture: &Mixture,
        temperature: f64,
        neighbours: &[&Self],
    ) -> Result<Self, Unsolved> {
        let mut section = Self {
            temperature,
            found: Vec::new(),
        };
        let landmarks = neighbours.iter().flat_map(|other| other.landmarks());
        let even = (0..=STEPS).map(|step| step as f64 / STEPS as f64);
        section.explore(mixture, landmarks.chain(even))?;
        Ok(section)
    }

    /// The middle of each tie line, and of each field between two.
    pub fn landmarks(&self) -> Vec<f64> {
        let ties = self.ties();
        let between = ties.windows(2);
        let between = between.map(|pair| 0.5 * (pair[0].end() + pair[1].start()));
        ties.iter().map(Tie::middle).chain(between).collect()
    }

    /// Flashes these compositions, and then bisects until a tie line joins every two unlike phases.
    pub fn explore(
        &mut self,
        mixture: &Mixture,
        compositions: impl IntoIterator<Item = f64>,
    ) -> Result<(), Unsolved> {
        for x in compositions {
            self.flash(mixture, x.clamp(EDGE, 1.0 - EDGE))?;
        }
        let mut flashes = 0;
        while let Some(x) = self.unexplored() {
            flashes += 1;
            if flashes > MAX_FLASHES {
                return Err(self.contradiction(x));
            }
            self.flash(mixture, x)?;
        }
        Ok(())
    }

    /// A composition between two unlike phases that no tie line joins yet.
    fn unexplored(&self) -> Option<f64> {
        let is_open = |pair: &&[Tie]| {
            pair[0].right.kind != pair[1].left.kind && pair[1].start() - pair[0].end() > TOUCHING
        };
        let pair = self.found.windows(2).find(is_open)?;
        Some(0.5 * (pair[0].end() + pair[1].start()))
    }

    /// Flashes disagree within their tolerance of an invariant's temperature.
    fn contradiction(&self, x: f64) -> Unsolved {
        Unsolved {
            temperature: self.temperature,
            feed: feed(x),
            failure: Failure::NotConverged("search for tie lines"),
        }
    }

    fn flash(&mut self, mixture: &Mixture, x: f64) -> Result<(), Unsolved> {
        let covers = |tie: &Tie| (tie.start()..=tie.end()).contains(&x);
        if self.found.iter().any(covers) {
            return Ok(());
        }
        let mut phases = mixture.flash(self.temperature, feed(x))?;
        phases.sort_by(|a, b| a.x[1].total_cmp(&b.x[1]));
        let (left, right) = match &phases[..] {
            [only] => (only.clone(), only.clone()),
            [left, right] => (left.clone(), right.clone()),
            _ => return Err(self.contradiction(x)),
        };
        let new = Tie { left, right };
        let overlaps =
            |old: &&Tie| old.end().min(new.end()) - old.start().max(new.start()) > OVERLAP;
        match self.found.iter().find(overlaps) {
            Some(old) if old.kinds() == new.kinds() => return Ok(()),
            Some(_) => return Err(self.contradiction(x)),
            None => {}
        }
        // A single phase within a tie line was metastable by less than the flash can tell.
        self.found.retain(|old| {
            !(old.is_single_phase() && (new.start()..=new.end()).contains(&old.start()))
        });
        let at = self
            .found
            .partition_point(|old| old.middle() < new.middle());
        self.found.insert(at, new);
        Ok(())
    }

    pub fn ties(&self) -> Vec<Tie> {
        let mut ties = Vec::new();
        for (at, tie) in self.found.iter().enumerate() {
            if !tie.is_single_phase() {
                ties.push(tie.clone());
            }
            if let Some(next) = self.found.get(at + 1)
                && next.left.kind != tie.right.kind
            {
                ties.push(Tie {
                    left: tie.right.clone(),
                    right: next.left.clone(),
                });
            }
        }
        ties
    }
}
