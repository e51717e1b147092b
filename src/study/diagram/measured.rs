//! Where measurements lie on a diagram.

use super::mixture::Composition;
use crate::fluid::{Basis, Component};
use crate::measurement::{Observable, Point, Share};
use indexmap::IndexMap;
use std::sync::Arc;

/// A point is at the diagram's pressure within this share of it, so that 0.1 MPa counts as 1 atm.
const SAME_PRESSURE: f64 = 0.02;
/// A point is on an isotherm within this, K.
const SAME_TEMPERATURE: f64 = 0.5;

pub struct Measured {
    /// `WAT`, or the matter whose composition was measured.
    pub what: &'static str,
    pub temperature: f64,
    pub x: Composition,
}

#[derive(Default)]
pub struct Measurements {
    pub placed: Vec<Measured>,
    /// How many points are not on the diagram, for each reason.
    pub left_out: IndexMap<&'static str, usize>,
}

/// The rows that give the composition of one phase of one sample.
struct Analysis {
    feed: Composition,
    share: Share,
    /// Each component's fraction, on the basis of `share`.
    fractions: [Option<f64>; 3],
    rows: usize,
}

impl Analysis {
    fn takes(&self, feed: Composition, share: Share, component: usize) -> bool {
        let own = Share {
            component: share.component,
            ..self.share
        };
        self.feed == feed && own == share && self.fractions[component].is_none()
    }

    /// One component may be known by difference.
    fn composition(&self, components: &[Arc<Component>]) -> Option<Composition> {
        let known = || self.fractions.iter().flatten();
        if known().count() + 1 < components.len() {
            return None;
        }
        let rest = (1.0 - known().sum::<f64>()).max(0.0);
        let mut moles = [0.0; 3];
        for (at, component) in components.iter().enumerate() {
            moles[at] = self.fractions[at].unwrap_or(rest);
            if self.share.basis == Basis::Mass {
                moles[at] /= component.molar_mass;
            }
        }
        (crate::math::normalise(&mut moles) > 0.0).then_some(moles)
    }
}

impl Measurements {
    fn leave_out(&mut self, reason: &'static str, rows: usize) {
        *self.left_out.entry(reason).or_default() += rows;
    }
}

/// Places each WAT at its feed, and each analysed phase at its own composition.
pub fn place(
    points: &[Point],
    components: &[Arc<Component>],
    pressure: f64,
    isotherm: Option<f64>,
) -> Measurements {
    let position = |name: &str| components.iter().position(|own| &*own.name == name);
    let feed_of = |point: &Point| {
        let mut feed = [0.0; 3];
        for (name, x) in point.fluid.mole_fractions() {
            feed[position(name)?] = x;
        }
        Some(feed)
    };
    let mut measurements = Measurements::default();
    let mut analyses: Vec<Analysis> = Vec::new();
    for point in points {
        let temperature = point.temperature();
        let Some(feed) = feed_of(point) else {
            measurements.leave_out("of other components", 1);
            continue;
        };
        match point.observable {
            _ if (point.pressure / pressure - 1.0).abs() > SAME_PRESSURE => {
                measurements.leave_out("at another pressure", 1)
            }
            _ if isotherm.is_some_and(|own| (own - temperature).abs() > SAME_TEMPERATURE) => {
                measurements.leave_out("at another temperature", 1)
            }
            Observable::Wat(_) => measurements.placed.push(Measured {
                what: "WAT",
                temperature,
                x: feed,
            }),
            Observable::Share(share) => {
                let analysed = share.component.map(|at| &point.fluid.components[at]);
                let Some(component) = analysed.and_then(|own| position(&own.name)) else {
                    measurements.leave_out("of a component that the feed lacks", 1);
                    continue;
                };
                let takes = |own: &Analysis| own.takes(feed, share, component);
                let at = analyses.iter().position(takes).unwrap_or(analyses.len());
                if at == analyses.len() {
                    analyses.push(Analysis {
                        feed,
                        share,
                        fractions: [None; 3],
                        rows: 0,
                    });
                }
                analyses[at].fractions[component] = Some(point.measured / 100.0);
                analyses[at].rows += 1;
            }
            _ => measurements.leave_out("neither a WAT nor a phase's composition", 1),
        }
    }
    for analysis in analyses {
        match analysis.composition(components) {
            Some(x) => measurements.placed.push(Measured {
                what: analysis.share.matter.name(),
                temperature: analysis.share.temperature,
                x,
            }),
            None => measurements.leave_out("too little of a phase's composition", analysis.rows),
        }
    }
    measurements
}
