//! The isotherm of a ternary. A grid of flashes finds a tie line in each two-phase field, and the field is then followed
//! sideways to its ends: an edge of the diagram, a three-phase triangle or a plait point.

use super::mixture::{Composition, EDGE, Mixture, Phase, Unsolved};
use crate::error::Failure;

/// The grid divides each edge into this many steps.
const GRID: usize = 16;
/// Neither end of a tie line moves by more than this mole fraction from one to the next.
const SMOOTH: f64 = 0.02;
/// A field's end is located within this mole fraction.
const LOCATED: f64 = 1e-6;
/// Two triangles whose corners are this close in mole fraction are one.
const SAME_TRIANGLE: f64 = 5e-3;
/// A field beside a triangle is sought this far outside it, as a share of the triangle's height.
const BESIDE: f64 = 1e-3;
/// This many flashes along one field end a search that cycles.
const MAX_FLASHES: usize = 2000;

pub type Tie = [Phase; 2];

pub struct Ternary {
    pub temperature: f64,
    /// The tie lines of each two-phase field, in order.
    pub fields: Vec<Vec<Tie>>,
    pub triangles: Vec<[Phase; 3]>,
}

struct Search<'a> {
    mixture: &'a Mixture<'a>,
    found: Ternary,
    unsolved: &'a mut Vec<Unsolved>,
    /// Feeds that may lie in a field which has not been followed.
    seeds: Vec<Composition>,
}

/// The point at `share` of the way from one composition to another.
fn along(from: Composition, to: Composition, share: f64) -> Composition {
    std::array::from_fn(|i| from[i] + share * (to[i] - from[i]))
}

/// The unit vector at a right angle to a tie line, within the plane of the diagram.
fn sideways([from, to]: &Tie) -> Composition {
    let [a, b, c]: Composition = std::array::from_fn(|i| to.x[i] - from.x[i]);
    let normal = [b - c, c - a, a - b];
    let length = crate::math::dot(&normal, &normal).sqrt();
    normal.map(|part| part / length)
}

/// `tie` with its ends in the order of `other`, if it is next to that.
fn next_to(tie: &Tie, other: &Tie) -> Option<Tie> {
    let shift = |[a, b]: [&Phase; 2]| a.distance(&other[0]).max(b.distance(&other[1]));
    [[&tie[0], &tie[1]], [&tie[1], &tie[0]]]
        .into_iter()
        .filter(|[a, b]| a.is_near(&other[0], SMOOTH) && b.is_near(&other[1], SMOOTH))
        .min_by(|a, b| shift(*a).total_cmp(&shift(*b)))
        .map(|ends| ends.map(Phase::clone))
}

fn grid_point(second: usize, third: usize) -> Composition {
    let steps = [GRID - second - third, second, third];
    steps.map(|steps| EDGE + (1.0 - 3.0 * EDGE) * steps as f64 / GRID as f64)
}

impl Ternary {
    pub fn blank(temperature: f64) -> Self {
        Self {
            temperature,
            fields: Vec::new(),
            triangles: Vec::new(),
        }
    }

    pub fn solve(mixture: &Mixture, temperature: f64, unsolved: &mut Vec<Unsolved>) -> Self {
        let mut search = Search {
            mixture,
            found: Self::blank(temperature),
            unsolved,
            seeds: Vec::new(),
        };
        search.scan_grid();
        while let Some(seed) = search.seeds.pop() {
            search.visit(seed);
        }
        search.found
    }
}

impl Search<'_> {
    /// Notes any triangle. There are no phases if the flash fails, which is noted too.
    fn flash(&mut self, feed: Composition) -> Vec<Phase> {
        let outcome = self.mixture.flash(self.found.temperature, feed);
        let phases = outcome.unwrap_or_else(|failure| {
            self.unsolved.push(failure);
            Vec::new()
        });
        if let Ok(triangle) = <&[Phase; 3]>::try_from(&phases[..]) {
            self.add_triangle(triangle);
        }
        phases
    }

    fn add_triangle(&mut self, triangle: &[Phase; 3]) {
        let is_same = |known: &[Phase; 3]| {
            let is_corner = |own: &Phase| known.iter().any(|k| k.is_near(own, SAME_TRIANGLE));
            triangle.iter().all(is_corner)
        };
        if self.found.triangles.iter().any(is_same) {
            return;
        }
        self.found.triangles.push(triangle.clone());
        for corner in 0..3 {
            let [apex, from, to] = [0, 1, 2].map(|k| triangle[(corner + k) % 3].x);
            let beside = along(along(from, to, 0.5), apex, -BESIDE);
            if beside.iter().all(|x| *x >= EDGE) {
                self.seeds.push(beside);
            }
        }
    }

    /// Follows the field that a feed lies in, if that is new. Returns the feed's kind if it is a single phase.
    fn visit(&mut self, feed: Composition) -> Option<usize> {
        match &self.flash(feed)[..] {
            [only] => return Some(only.kind),
            [first, second] => self.add_field([first.clone(), second.clone()]),
            _ => {}
        }
        None
    }

    fn scan_grid(&mut self) {
        let mut single = indexmap::IndexMap::new();
        for second in 0..=GRID {
            for third in 0..=GRID - second {
                if let Some(kind) = self.visit(grid_point(second, third)) {
                    single.insert((second, third), kind);
                }
            }
        }
        for (&(second, third), &kind) in &single {
            for next in [(second + 1, third), (second, third + 1)] {
                if single.get(&next).is_some_and(|other| *other != kind) {
                    self.bisect(kind, grid_point(second, third), grid_point(next.0, next.1));
                }
            }
        }
    }

    /// Finds the field between a single phase of `kind` at `from`, and one of another kind at `to`.
    fn bisect(&mut self, kind: usize, mut from: Composition, mut to: Composition) {
        while crate::math::vector::separation(&from, &to) > LOCATED {
            let middle = along(from, to, 0.5);
            match self.visit(middle) {
                Some(own) if own == kind => from = middle,
                Some(_) => to = middle,
                None => return,
            }
        }
    }

    fn add_field(&mut self, tie: Tie) {
        let mut known = self.found.fields.iter().flatten();
        if known.any(|other| next_to(&tie, other).is_some()) {
            return;
        }
        let mut field = self.follow(&tie, -1.0);
        field.reverse();
        field.pop();
        field.extend(self.follow(&tie, 1.0));
        // The steps shorten towards each end, where only the last tie line is of use.
        let last = field.pop();
        field.dedup_by(|next, kept| (0..2).all(|end| next[end].is_near(&kept[end], 0.1 * SMOOTH)));
        field.extend(last);
        self.found.fields.push(field);
    }

    /// The tie lines from `start` to the end of its field, on the side that the sign of `side` chooses.
    fn follow(&mut self, start: &Tie, side: f64) -> Vec<Tie> {
        let mut ties = vec![start.clone()];
        let mut last = start.clone();
        let mut step = 0.5 * SMOOTH;
        for _ in 0..MAX_FLASHES {
            if step < LOCATED {
                return ties;
            }
            let middle = along(last[0].x, last[1].x, 0.5);
            let normal = sideways(&last);
            let feed: Composition = std::array::from_fn(|i| middle[i] + side * step * normal[i]);
            let mut next = None;
            if feed.iter().all(|x| *x >= EDGE)
                && let Ok(tie) = Tie::try_from(self.flash(feed))
            {
                next = next_to(&tie, &last);
            }
            if let Some(next) = next {
                ties.push(next.clone());
                last = next;
                step = (1.5 * step).min(0.5 * SMOOTH);
            } else {
                step *= 0.5;
            }
        }
        self.unsolved.push(Unsolved {
            temperature: self.found.temperature,
            feed: along(last[0].x, last[1].x, 0.5),
            failure: Failure::NotConverged("search for tie lines"),
        });
        ties
    }
}
