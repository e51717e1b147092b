//! What happens between two sections of a binary whose tie lines differ.

use super::mixture::Phase;
use super::section::Tie;
use crate::equilibrium::phases::Matter;

/// Changes this far apart in mole fraction are separate reactions.
const APART: f64 = 0.02;
/// A phase this close to a pure component, in mole fraction, is that component.
const PURE: f64 = 1e-3;

/// Each is written as it runs on cooling.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Reaction {
    /// Liquid → two solids.
    Eutectic,
    /// Liquid + solid → another solid.
    Peritectic,
    /// Solid → two solids.
    Eutectoid,
    /// Two solids → another solid.
    Peritectoid,
    /// Liquid → solid + another liquid.
    Monotectic,
    /// Two liquids → solid.
    Syntectic,
    /// Solid → liquid + another solid.
    Metatectic,
    /// Any other meeting of three phases, such as one with a vapour.
    ThreePhase,
    /// A mixture changes phase without changing composition.
    Congruent,
    /// A pure component freezes.
    Melting,
    /// A pure component condenses.
    Boiling,
    /// A pure crystal changes form.
    Transition,
}

pub struct Invariant {
    pub reaction: Reaction,
    pub temperature: f64,
    /// Two or three, from the poorest in the second component to the richest.
    pub phases: Vec<Phase>,
}

/// The tie lines that end at one temperature, and those that start there.
#[derive(Default)]
pub struct Change {
    pub above: Vec<Tie>,
    pub below: Vec<Tie>,
}

impl Reaction {
    pub fn name(self) -> &'static str {
        match self {
            Self::Eutectic => "eutectic",
            Self::Peritectic => "peritectic",
            Self::Eutectoid => "eutectoid",
            Self::Peritectoid => "peritectoid",
            Self::Monotectic => "monotectic",
            Self::Syntectic => "syntectic",
            Self::Metatectic => "metatectic",
            Self::ThreePhase => "three-phase",
            Self::Congruent => "congruent",
            Self::Melting => "melting",
            Self::Boiling => "boiling",
            Self::Transition => "transition",
        }
    }

    /// The middle phase turns into the outer two.
    fn of_decomposition(matters: [Matter; 3]) -> Self {
        use Matter::{Liquid, Solid};
        match matters {
            [Solid, Liquid, Solid] => Self::Eutectic,
            [Solid, Solid, Solid] => Self::Eutectoid,
            [Liquid, Liquid, Solid] | [Solid, Liquid, Liquid] => Self::Monotectic,
            [Liquid, Solid, Solid] | [Solid, Solid, Liquid] => Self::Metatectic,
            _ => Self::ThreePhase,
        }
    }

    /// The outer phases turn into the middle one.
    fn of_formation(matters: [Matter; 3]) -> Self {
        use Matter::{Liquid, Solid};
        match matters {
            [Liquid, Solid, Solid] | [Solid, Solid, Liquid] => Self::Peritectic,
            [Solid, Solid, Solid] => Self::Peritectoid,
            [Liquid, Solid, Liquid] => Self::Syntectic,
            _ => Self::ThreePhase,
        }
    }

    fn of_pure(tie: &Tie) -> Self {
        use Matter::{Liquid, Solid};
        match [tie.left.matter, tie.right.matter] {
            [Solid, Solid] => Self::Transition,
            [Liquid, Solid] | [Solid, Liquid] => Self::Melting,
            _ => Self::Boiling,
        }
    }
}

fn is_pure(phase: &Phase) -> bool {
    phase.x.iter().any(|x| *x > 1.0 - PURE)
}

impl Change {
    /// The tie lines that have none within `distance` on the other side, grouped by where they lie.
    pub fn between(above: &[Tie], below: &[Tie], distance: f64) -> Vec<Self> {
        let is_lone = |tie: &Tie, others: &[Tie]| !others.iter().any(|o| o.is_near(tie, distance));
        let ended = above.iter().filter(|tie| is_lone(tie, below));
        let started = below.iter().filter(|tie| is_lone(tie, above));
        let mut lone: Vec<(&Tie, bool)> = ended.map(|tie| (tie, true)).collect();
        lone.extend(started.map(|tie| (tie, false)));
        lone.sort_by(|a, b| a.0.start().total_cmp(&b.0.start()));
        let mut changes = Vec::new();
        let mut reach = f64::MIN;
        for (tie, is_above) in lone {
            if tie.start() > reach + APART {
                changes.push(Self::default());
            }
            reach = reach.max(tie.end());
            match changes.last_mut() {
                Some(change) if is_above => change.above.push(tie.clone()),
                Some(change) => change.below.push(tie.clone()),
                None => {}
            }
        }
        changes
    }

    /// Whether a miscibility gap closes, which is no reaction.
    pub fn is_critical(&self) -> bool {
        match (&self.above[..], &self.below[..]) {
            ([tie], []) | ([], [tie]) => tie.left.kind == tie.right.kind && !is_pure(&tie.left),
            _ => false,
        }
    }

    pub fn composition(&self) -> f64 {
        let mut ties = self.above.iter().chain(&self.below);
        ties.next().map_or(0.0, Tie::middle)
    }

    /// Nothing if no single reaction explains the change.
    pub fn invariant(&self, temperature: f64) -> Option<Invariant> {
        let matters = |phases: [&Phase; 3]| phases.map(|phase| phase.matter);
        let (reaction, mut phases) = match (&self.above[..], &self.below[..]) {
            ([first, _], [whole]) => {
                let phases = [&whole.left, &first.right, &whole.right];
                let reaction = Reaction::of_decomposition(matters(phases));
                (reaction, phases.map(Phase::clone).to_vec())
            }
            ([whole], [first, _]) => {
                let phases = [&whole.left, &first.right, &whole.right];
                let reaction = Reaction::of_formation(matters(phases));
                (reaction, phases.map(Phase::clone).to_vec())
            }
            ([above], [below]) => replacement(above, below)?,
            ([first, second], []) | ([], [first, second]) => {
                // The two tie lines close in from either side.
                let x = super::section::feed(0.5 * (first.middle() + second.middle()));
                let phases = [&first.left, &first.right].map(|own| Phase { x, ..own.clone() });
                (Reaction::Congruent, phases.to_vec())
            }
            ([tie], []) | ([], [tie]) if is_pure(&tie.left) => {
                let x = tie.left.x.map(f64::round);
                let phases = [&tie.left, &tie.right].map(|own| Phase { x, ..own.clone() });
                (Reaction::of_pure(tie), phases.to_vec())
            }
            _ => return None,
        };
        phases.sort_by(|a, b| a.x[1].total_cmp(&b.x[1]));
        Some(Invariant {
            reaction,
            temperature,
            phases,
        })
    }
}

/// One end of a tie line turns into another phase of all but the same composition. A pure crystal changes form so, and
/// a solvent freezes so if next to nothing dissolves in it.
fn replacement(above: &Tie, below: &Tie) -> Option<(Reaction, Vec<Phase>)> {
    let (kept, old, new) = if above.left.is_near(&below.left, PURE) {
        (&above.left, &above.right, &below.right)
    } else if above.right.is_near(&below.right, PURE) {
        (&above.right, &above.left, &below.left)
    } else {
        return None;
    };
    let reaction = if old.matter == Matter::Solid && new.matter == Matter::Solid {
        Reaction::Transition
    } else {
        Reaction::of_decomposition([kept.matter, old.matter, new.matter])
    };
    Some((reaction, vec![kept.clone(), old.clone(), new.clone()]))
}
