//! The driving force D = ln(f_liquid/f_solid) of one component in one crystal form, at 1 atm.

use crate::fluid::units::R;
use crate::math::Scalar;

/// The structure of a solid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Orthorhombic,
    Rotator,
    Triclinic,
    Monoclinic,
    /// A user's solute, or a pure n-alkane where the property set does not say more.
    Pure,
    Solvent,
    /// Provost's orthorhombic solution.
    BetaDoublePrime,
    /// A solution, where the property set does not say more.
    Solution,
}

impl Form {
    pub fn name(self) -> &'static str {
        match self {
            Self::Orthorhombic => "orthorhombic",
            Self::Rotator => "rotator",
            Self::Triclinic => "triclinic",
            Self::Monoclinic => "monoclinic",
            Self::Pure => "pure crystal",
            Self::Solvent => "solvent crystal",
            Self::BetaDoublePrime => "β″ solution",
            Self::Solution => "solid solution",
        }
    }
}

/// One phase change on the way down from the liquid. Energies are divided by R.
#[derive(Clone, Copy)]
pub struct Step<D> {
    temperature: D,
    enthalpy: D,
    entropy: D,
    /// The heat capacity above the step less that below, and ln of the step's temperature.
    heat_capacity: Option<(D, D)>,
    /// How much that difference grows with each kelvin below the step.
    rise: Option<D>,
}

impl<D: Scalar> Step<D> {
    pub fn new(temperature: D, enthalpy: D) -> Self {
        let enthalpy = enthalpy / R;
        Self {
            temperature,
            enthalpy,
            entropy: enthalpy / temperature,
            heat_capacity: None,
            rise: None,
        }
    }

    pub fn with_heat_capacity(self, jump: D) -> Self {
        Self {
            heat_capacity: Some((jump / R, self.temperature.ln())),
            ..self
        }
    }

    pub fn with_rise(self, per_kelvin: D) -> Self {
        Self {
            rise: Some(per_kelvin / R),
            ..self
        }
    }

    /// What one unit of ΔCp/R takes from the driving force.
    fn cooling(&self, ln_own: D, at: &Thermal<D>) -> D {
        self.temperature * at.inverse - 1.0 - ln_own + at.ln
    }

    fn force(&self, at: &Thermal<D>) -> D {
        let force = self.enthalpy * at.inverse - self.entropy;
        let Some((jump, ln_own)) = self.heat_capacity else {
            return force;
        };
        let cooling = self.cooling(ln_own, at);
        // ΔCp = jump + rise (Tₛ − T), integrated twice.
        let curved = |rise: D| {
            rise * (self.temperature * cooling
                - (self.temperature - at.temperature).powi(2) * at.inverse * 0.5)
        };
        self.rise.map_or(force - jump * cooling, |rise| {
            force - jump * cooling - curved(rise)
        })
    }
}

/// A temperature with the functions of it that every crystal needs.
#[derive(Clone, Copy)]
pub struct Thermal<D> {
    pub temperature: D,
    pub inverse: D,
    ln: D,
}

impl<D: Scalar> Thermal<D> {
    pub fn new(temperature: D) -> Self {
        Self {
            temperature,
            inverse: temperature.recip(),
            ln: temperature.ln(),
        }
    }
}

#[derive(Clone, Copy)]
pub enum HeatCapacity<D> {
    /// Whatever the steps hold.
    Constant,
    /// ΔCp/R of melting also has this term times T.
    Sloped(D),
    /// The coldest solid has Einstein's heat capacity 3 N R u² eᵘ/(eᵘ − 1)² with u = θ/T, taken at T. Below `coldest`,
    /// where it would melt the crystal again, it stops growing.
    Einstein {
        oscillators: f64,
        theta: f64,
        coldest: f64,
    },
}

#[derive(Clone, Copy)]
pub struct Crystal<D> {
    pub melting: Step<D>,
    pub transition: Option<Step<D>>,
    /// A pure crystal reverts to the rotator above its transition; a solution's reference does not.
    pub reverts: bool,
    pub heat_capacity: HeatCapacity<D>,
}

impl<D: Scalar> Crystal<D> {
    pub fn new(melting: Step<D>, transition: Option<Step<D>>) -> Self {
        Self {
            melting,
            transition,
            reverts: false,
            heat_capacity: HeatCapacity::Constant,
        }
    }

    /// D = Σ ΔH/R (1/T − 1/Tₛ) − ΔCp/R (Tₛ/T − 1 − ln(Tₛ/T)), over the steps s from the liquid down to this crystal.
    pub fn driving_force(&self, at: &Thermal<D>) -> D {
        if let HeatCapacity::Einstein { coldest, .. } = self.heat_capacity
            && at.temperature.value() < coldest
        {
            return self.driving_force(&Thermal::new(D::of(coldest)))
                + self.enthalpy() * (at.inverse - coldest.recip());
        }
        let reverted = self.reverts
            && self
                .transition
                .is_some_and(|step| at.temperature.value() > step.temperature.value());
        let transition = self.transition.as_ref().filter(|_| !reverted);
        let force = transition.map_or(self.melting.force(at), |step| {
            self.melting.force(at) + step.force(at)
        });
        match (self.heat_capacity, transition.unwrap_or(&self.melting)) {
            (HeatCapacity::Sloped(slope), _) => {
                force
                    - slope * (self.melting.temperature - at.temperature).powi(2) * at.inverse * 0.5
            }
            (
                HeatCapacity::Einstein {
                    oscillators, theta, ..
                },
                step @ Step {
                    heat_capacity: Some((_, ln_own)),
                    ..
                },
            ) if !reverted => {
                let u = at.inverse * theta;
                let boltzmann = u.exp();
                force
                    + (u / (boltzmann - 1.0)).powi(2)
                        * boltzmann
                        * (3.0 * oscillators)
                        * step.cooling(*ln_own, at)
            }
            _ => force,
        }
    }

    /// With this ΔCp between the liquid and the crystal, in place of all its own.
    pub fn with_only_heat_capacity(self, jump: D) -> Self {
        let bare = |step: Step<D>| Step {
            heat_capacity: None,
            rise: None,
            ..step
        };
        Self {
            melting: bare(self.melting).with_heat_capacity(jump),
            transition: self.transition.map(bare),
            heat_capacity: HeatCapacity::Constant,
            ..self
        }
    }

    pub fn melting_temperature(&self) -> D {
        self.melting.temperature
    }

    /// ΔS/R of the melting step alone.
    pub fn melting_entropy(&self) -> D {
        self.melting.entropy
    }

    /// ΔH/R from this crystal to the liquid.
    pub fn enthalpy(&self) -> D {
        self.transition.map_or(self.melting.enthalpy, |step| {
            self.melting.enthalpy + step.enthalpy
        })
    }

    /// ΔS/R from this crystal to the liquid.
    pub fn entropy(&self) -> D {
        self.transition.map_or(self.melting.entropy, |step| {
            self.melting.entropy + step.entropy
        })
    }
}
