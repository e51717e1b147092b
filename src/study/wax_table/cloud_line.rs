//! The cloud point along the pressure: where it bends, and where it jumps.

use crate::equilibrium::Solver;
use crate::equilibrium::phases::{Matter, matters};
use crate::error::{Error, Failure, Kind, Notice, Result};
use crate::fluid::Fluid;
use crate::math::{linspace, significant};
use crate::models::Model;

/// So many pressures are searched for a bubble or dew point.
const SCANNED: usize = 33;
/// A bubble or dew point is bisected to this share of its pressure.
const BOUNDARY_TOLERANCE: f64 = 1e-6;
/// A boundary within this share of another node's pressure needs no node of its own.
const SAME_PRESSURE: f64 = 1e-4;
/// The whole range of pressure counts this much in an interval's length, where the cloud point's whole travel counts 1.
const PRESSURE_WEIGHT: f64 = 0.5;
/// No interval is halved once it is this share of an even grid's, or a jump would draw all the nodes.
const NARROWEST: f64 = 1.0 / 16.0;
/// A change of the cloud point is a jump if this much of it is left after `JUMP_BISECTIONS`, K.
const JUMP: f64 = 3.0;
const JUMP_BISECTIONS: usize = 10;

/// The fluid at its first crystal.
#[derive(Clone, Copy)]
pub struct Node {
    pub pressure: f64,
    pub cloud_point: f64,
    is_split: bool,
    has_liquid: bool,
}

pub struct CloudLine<'a> {
    pub model: &'a Model,
    pub fluid: &'a Fluid,
}

/// The refusal of a table that has no answer at some state.
pub fn gap(temperature: Option<f64>, pressure: f64, failure: &Failure) -> Error {
    let temperature = temperature.map_or(String::new(), |kelvin| format!("{kelvin:.2} K and "));
    Error::input(
        format!(
            "at {temperature}{} MPa, {failure}",
            significant(pressure, 5)
        ),
        "a table may have no gaps; choose another range or another model",
    )
}

impl CloudLine<'_> {
    pub fn at(&self, pressure: f64) -> Result<Node> {
        let refusal = |failure| gap(None, pressure, &failure);
        let mut solver = Solver::new(self.model, self.fluid, pressure).map_err(refusal)?;
        let state = solver.onset(None).map_err(refusal)?.fluid;
        Ok(Node {
            pressure,
            cloud_point: state.temperature,
            is_split: state.phases.len() > 1,
            has_liquid: matters(&mut solver.system, &state).contains(&Matter::Liquid),
        })
    }

    pub fn nodes(&self, pressures: &[f64]) -> Result<Vec<Node>> {
        pressures.iter().map(|&own| self.at(own)).collect()
    }

    fn between(&self, low: Node, high: Node) -> Result<Node> {
        self.at(0.5 * (low.pressure + high.pressure))
    }

    /// Where the line crosses a bubble or dew line between two nodes, on the side of the single fluid.
    fn boundary(&self, mut low: Node, mut high: Node) -> Result<Node> {
        while high.pressure - low.pressure > BOUNDARY_TOLERANCE * high.pressure {
            let middle = self.between(low, high)?;
            if middle.is_split == low.is_split {
                low = middle;
            } else {
                high = middle;
            }
        }
        Ok(if low.is_split { high } else { low })
    }

    /// As many pressures as `even` has, between the same ends. One is at each bubble or dew point, from the highest down.
    /// The others halve the longest stretch of the line in turn.
    pub fn adapted(&self, even: &[f64]) -> Result<Vec<f64>> {
        let (lowest, highest) = (even[0], even[even.len() - 1]);
        let scan = self.nodes(&linspace(lowest, highest, SCANNED))?;
        let mut nodes = self.nodes(&[lowest, highest])?;
        for pair in scan.windows(2).rev() {
            if pair[0].is_split == pair[1].is_split || nodes.len() == even.len() {
                continue;
            }
            let found = self.boundary(pair[0], pair[1])?;
            let is_apart =
                |node: &Node| (node.pressure / found.pressure - 1.0).abs() > SAME_PRESSURE;
            if nodes.iter().all(is_apart) {
                nodes.insert(1, found);
            }
        }
        let change = |pair: &[Node]| (pair[1].cloud_point - pair[0].cloud_point).abs();
        let travel = scan.windows(2).map(change).sum::<f64>().max(1e-6);
        let length = |pair: &[Node]| {
            let width = (pair[1].pressure - pair[0].pressure) / (highest - lowest);
            if width < NARROWEST / even.len() as f64 {
                0.0
            } else {
                change(pair) / travel + PRESSURE_WEIGHT * width
            }
        };
        while nodes.len() < even.len() {
            let lengths = nodes.windows(2).map(length).enumerate();
            let longest = lengths
                .max_by(|a, b| a.1.total_cmp(&b.1))
                .map_or(0, |(k, _)| k);
            let middle = self.between(nodes[longest], nodes[longest + 1])?;
            nodes.insert(longest + 1, middle);
        }
        Ok(nodes.iter().map(|node| node.pressure).collect())
    }

    /// The two sides of a jump between two nodes. A steep stretch of the line flattens out as it is halved.
    fn jump(&self, mut low: Node, mut high: Node) -> Option<[Node; 2]> {
        let change = |low: Node, high: Node| (high.cloud_point - low.cloud_point).abs();
        for _ in 0..JUMP_BISECTIONS {
            if change(low, high) < JUMP {
                return None;
            }
            let Ok(middle) = self.between(low, high) else {
                break;
            };
            if change(low, middle) > change(middle, high) {
                high = middle;
            } else {
                low = middle;
            }
        }
        (change(low, high) >= JUMP).then_some([low, high])
    }

    /// What a simulator would be misled by, if it interpolated between these nodes.
    pub fn cautions(&self, nodes: &[Node]) -> Vec<Notice> {
        let mpa = |node: &Node| significant(node.pressure, 4);
        let mut cautions = Vec::new();
        for pair in nodes.windows(2) {
            if let Some([low, high]) = self.jump(pair[0], pair[1]) {
                cautions.push(format!(
                    "the cloud point jumps by {:.0} K at {} MPa, where traces of solid come to form from another phase; do not interpolate between {} and {} MPa",
                    (high.cloud_point - low.cloud_point).abs(),
                    mpa(&low),
                    mpa(&pair[0]),
                    mpa(&pair[1]),
                ));
            }
        }
        let dry: Vec<&Node> = nodes.iter().filter(|node| !node.has_liquid).collect();
        if let (Some(first), Some(last)) = (dry.first(), dry.last()) {
            cautions.push(format!(
                "at {} of the pressures, from {} to {} MPa, the cloud point is that of traces of solid in a gas with no liquid, and may jump from its neighbours'; where there is no liquid, the concentrations are the gas's",
                dry.len(),
                mpa(first),
                mpa(last),
            ));
        }
        cautions
            .into_iter()
            .map(|text| Kind::Extrapolated.says(text))
            .collect()
    }
}
