//! The driving force D = ln(f_liquid/f_solid) of one component in one crystal form, at 1 atm.

use super::parameters::{Declared, Scope, Values};
use super::properties::{Change, Melting, PropertySet, triclinic};
use crate::fluid::Component;
use crate::fluid::units::R;
use crate::math::Scalar;

const SHIFT: Declared = Declared::global(
    "temperature_shift",
    0.0,
    (-50.0, 50.0),
    "K",
    "added to every n-alkane's melting and transition temperature",
);
const ENTHALPY_SCALE: Declared =
    Declared::global("enthalpy_scale", 1.0, (0.1, 5.0), "", "multiplies every n-alkane's melting and transition enthalpy");
const MELTING_TEMPERATURE: Declared = Declared::optional(
    "melting_temperature",
    Scope::Component,
    (100.0, 600.0),
    "K",
    "replaces a component's melting temperature",
);
const MELTING_ENTHALPY: Declared =
    Declared::optional("melting_enthalpy", Scope::Component, (100.0, 1e6), "J/mol", "replaces a component's melting enthalpy");
const PEDERSEN: Declared =
    Declared::global("pedersen_heat_capacity", 0.0, (0.0, 2.0), "", "multiplies Pedersen's ΔCp; 1 turns it on");
const HEAT_CAPACITY: Declared =
    Declared::global("heat_capacity", 0.0, (-5.0, 12.0), "J/(mol K)", "Cp(liquid) − Cp(ordered solid), per carbon");
const MONOCLINIC_GAP: Declared = Declared::global(
    "monoclinic_gap",
    0.38,
    (-1.0, 1.5),
    "",
    "how far an even chain's transition lies from the odd chains' towards the melting point",
);
const MONOCLINIC_ENTHALPY: Declared = Declared::global(
    "monoclinic_enthalpy",
    4000.0,
    (-2e4, 4e4),
    "J/mol",
    "extra transition enthalpy of a pure even chain above C20",
);
const EVEN_ROTATOR_SHIFT: Declared = Declared::global(
    "even_rotator_shift",
    0.0,
    (-5.0, 5.0),
    "K",
    "added to the unobservable rotator melting point of even chains up to C20",
);
const POLYMORPH: [&Declared; 4] = [&HEAT_CAPACITY, &MONOCLINIC_GAP, &MONOCLINIC_ENTHALPY, &EVEN_ROTATOR_SHIFT];

pub fn parameters(set: PropertySet) -> Vec<&'static Declared> {
    let own: &[&Declared] = match set {
        PropertySet::Polymorph => &POLYMORPH,
        PropertySet::Provost1998 => &[],
        _ => &[&PEDERSEN],
    };
    [&[&SHIFT, &ENTHALPY_SCALE, &MELTING_TEMPERATURE, &MELTING_ENTHALPY], own].concat()
}

/// The structure of a solid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Orthorhombic,
    Rotator,
    Triclinic,
    Monoclinic,
    /// A pure n-alkane, where the property set does not say more.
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
struct Step<D> {
    temperature: D,
    enthalpy: D,
    entropy: D,
    /// The heat capacity above the step less that below, and ln of the step's temperature.
    heat_capacity: Option<(D, D)>,
}

impl<D: Scalar> Step<D> {
    fn new(temperature: D, enthalpy: D) -> Self {
        let enthalpy = enthalpy / R;
        Self { temperature, enthalpy, entropy: enthalpy / temperature, heat_capacity: None }
    }

    fn with_heat_capacity(self, jump: D) -> Self {
        Self { heat_capacity: Some((jump / R, self.temperature.ln())), ..self }
    }

    /// What one unit of ΔCp/R takes from the driving force.
    fn cooling(&self, ln_own: D, at: &Thermal<D>) -> D {
        self.temperature * at.inverse - 1.0 - ln_own + at.ln
    }

    fn force(&self, at: &Thermal<D>) -> D {
        let force = self.enthalpy * at.inverse - self.entropy;
        self.heat_capacity.map_or(force, |(jump, ln_own)| force - jump * self.cooling(ln_own, at))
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
        Self { temperature, inverse: temperature.recip(), ln: temperature.ln() }
    }
}

#[derive(Clone, Copy)]
enum HeatCapacity<D> {
    /// Whatever the steps hold.
    Constant,
    /// ΔCp/R of melting also has this term times T.
    Sloped(D),
    /// The coldest solid has Einstein's heat capacity with this N, taken at T.
    Einstein(f64),
}

#[derive(Clone, Copy)]
pub struct Crystal<D> {
    melting: Step<D>,
    transition: Option<Step<D>>,
    /// A pure crystal reverts to the rotator above its transition; a solution's reference does not.
    reverts: bool,
    heat_capacity: HeatCapacity<D>,
}

impl<D: Scalar> Crystal<D> {
    fn new(melting: Step<D>, transition: Option<Step<D>>) -> Self {
        Self { melting, transition, reverts: false, heat_capacity: HeatCapacity::Constant }
    }

    pub fn driving_force(&self, at: &Thermal<D>) -> D {
        const EINSTEIN_TEMPERATURE: f64 = 1553.0;
        // Far below Provost's data his heat capacities would melt the wax again, so they stop here.
        const EINSTEIN_COLDEST: f64 = 250.0;
        if matches!(self.heat_capacity, HeatCapacity::Einstein(_)) && at.temperature.value() < EINSTEIN_COLDEST {
            return self.driving_force(&Thermal::new(D::of(EINSTEIN_COLDEST)))
                + self.enthalpy() * (at.inverse - EINSTEIN_COLDEST.recip());
        }
        let reverted = self.reverts && self.transition.is_some_and(|step| at.temperature.value() > step.temperature.value());
        let transition = self.transition.as_ref().filter(|_| !reverted);
        let force = transition.map_or(self.melting.force(at), |step| self.melting.force(at) + step.force(at));
        match (self.heat_capacity, transition.unwrap_or(&self.melting)) {
            (HeatCapacity::Sloped(slope), _) => {
                force - slope * (self.melting.temperature - at.temperature).powi(2) * at.inverse * 0.5
            }
            (HeatCapacity::Einstein(n), step @ Step { heat_capacity: Some((_, ln_own)), .. }) if !reverted => {
                let u = at.inverse * EINSTEIN_TEMPERATURE;
                let boltzmann = u.exp();
                force + (u / (boltzmann - 1.0)).powi(2) * boltzmann * (3.0 * n) * step.cooling(*ln_own, at)
            }
            _ => force,
        }
    }

    pub fn melting_temperature(&self) -> D {
        self.melting.temperature
    }

    /// ΔH/R from this crystal to the liquid.
    pub fn enthalpy(&self) -> D {
        self.transition.map_or(self.melting.enthalpy, |step| self.melting.enthalpy + step.enthalpy)
    }

    /// ΔS/R from this crystal to the liquid.
    pub fn entropy(&self) -> D {
        self.transition.map_or(self.melting.entropy, |step| self.melting.entropy + step.entropy)
    }
}

/// Builds crystals from a property set and the parameters that adjust it.
pub struct Crystals<'a, D> {
    set: PropertySet,
    values: Values<'a, D>,
    overridden: bool,
    shift: D,
    scale: D,
    pedersen: Option<D>,
    /// In the order of [`POLYMORPH`]; only the `polymorph` set has them.
    polymorph: Option<[D; 4]>,
}

impl<'a, D: Scalar> Crystals<'a, D> {
    pub fn new(set: PropertySet, values: Values<'a, D>) -> Self {
        Self {
            set,
            values,
            overridden: values.given(&MELTING_TEMPERATURE).or(values.given(&MELTING_ENTHALPY)).is_some(),
            shift: values.get(&SHIFT),
            scale: values.get(&ENTHALPY_SCALE),
            pedersen: values.given(&PEDERSEN),
            polymorph: (set == PropertySet::Polymorph).then(|| POLYMORPH.map(|parameter| values.get(parameter))),
        }
    }

    fn step(&self, temperature: D, enthalpy: D) -> Step<D> {
        Step::new(temperature + self.shift, enthalpy * self.scale)
    }

    /// The component's melting data, after any replacement by the user.
    fn own(&self, component: &Component, change: Change) -> (D, D) {
        let given = |parameter| self.overridden.then(|| self.values.of_component(parameter, component)).flatten();
        (
            given(&MELTING_TEMPERATURE).unwrap_or(D::of(change.temperature)),
            given(&MELTING_ENTHALPY).unwrap_or(D::of(change.enthalpy)),
        )
    }

    /// The form of a solid solution that is not the rotator.
    pub fn solution_form(&self) -> Form {
        match self.set {
            PropertySet::Coutinho2000 | PropertySet::Coutinho2006 | PropertySet::Polymorph => Form::Orthorhombic,
            PropertySet::Provost1998 => Form::BetaDoublePrime,
            _ => Form::Solution,
        }
    }

    /// The melting step alone.
    pub fn rotator(&self, component: &Component, pure: &Melting) -> Crystal<D> {
        let (temperature, enthalpy) = match (self.polymorph, triclinic(component.carbons as u32)) {
            // The melting point that a user measures or replaces is that of the triclinic crystal.
            (Some([.., even_shift]), Some(_)) => (even_shift + pure.melting.temperature, D::of(pure.melting.enthalpy)),
            _ => self.own(component, pure.melting),
        };
        let mut crystal = Crystal::new(self.step(temperature, enthalpy), None);
        if let Some(factor) = self.pedersen {
            let per_mole = factor * component.molar_mass;
            crystal.melting = crystal.melting.with_heat_capacity(per_mole * 1.26957);
            crystal.heat_capacity = HeatCapacity::Sloped(per_mole * (-1.94014e-3 / R));
        }
        crystal
    }

    fn ordered(&self, component: &Component, pure: &Melting, warmer: D, extra_enthalpy: D) -> Crystal<D> {
        let Change { temperature, enthalpy } = pure.transition;
        let transition = (enthalpy != 0.0).then(|| self.step(warmer + temperature, extra_enthalpy + enthalpy));
        Crystal { transition: transition.map(|step| self.cooled(component, step)), ..self.rotator(component, pure) }
    }

    /// The rotator's heat capacity is close to the liquid's, so all of ΔCp belongs to the ordering step.
    fn cooled(&self, component: &Component, step: Step<D>) -> Step<D> {
        self.polymorph.map_or(step, |[per_carbon, ..]| step.with_heat_capacity(per_carbon * component.carbons))
    }

    /// The reference state of a component in a solid solution.
    pub fn in_solution(&self, component: &Component, pure: &Melting) -> Crystal<D> {
        match self.set {
            PropertySet::Provost1998 => {
                let (temperature, enthalpy, liquid) =
                    if component.carbons == 26.0 { (327.0, 82e3, 850.0) } else { (332.4, 88e3, 930.0) };
                let melting = self.step(D::of(temperature), D::of(enthalpy)).with_heat_capacity(D::of(liquid));
                Crystal { heat_capacity: HeatCapacity::Einstein(194.5), ..Crystal::new(melting, None) }
            }
            _ => self.ordered(component, pure, D::of(0.0), D::of(0.0)),
        }
    }

    /// The pure crystal. `among_solutions` says that solid solutions compete with it: a crystal
    /// that is merely their pure limit is then left out, and none reverts to the rotator.
    pub fn pure(&self, component: &Component, pure: &Melting, among_solutions: bool) -> Option<(Form, Crystal<D>)> {
        let carbons = component.carbons as u32;
        let plain = || Crystal { reverts: true, ..self.ordered(component, pure, D::of(0.0), D::of(0.0)) };
        match (self.polymorph, triclinic(carbons)) {
            (Some(_), Some(change)) => {
                let (temperature, enthalpy) = self.own(component, change);
                Some((Form::Triclinic, Crystal::new(self.cooled(component, self.step(temperature, enthalpy)), None)))
            }
            (Some([_, gap, enthalpy, _]), None) if carbons.is_multiple_of(2) => {
                let warmer = gap * (pure.melting.temperature - pure.transition.temperature);
                let crystal = self.ordered(component, pure, warmer, enthalpy);
                Some((Form::Monoclinic, Crystal { reverts: !among_solutions, ..crystal }))
            }
            (None, _) if self.set == PropertySet::Provost1998 => {
                let (einstein, rotator, liquid) = if carbons == 26 { (165.6, 1363.0, 850.0) } else { (161.0, 1374.0, 930.0) };
                let mut crystal = plain();
                crystal.melting = crystal.melting.with_heat_capacity(D::of(liquid - rotator));
                crystal.transition = crystal.transition.map(|step| step.with_heat_capacity(D::of(rotator)));
                crystal.heat_capacity = HeatCapacity::Einstein(einstein);
                Some((Form::Pure, crystal))
            }
            _ => (!among_solutions).then(|| (Form::Pure, plain())),
        }
    }

    /// The crystal of a solvent that freezes. Only the `polymorph` set has them.
    pub fn solvent(&self, component: &Component) -> Option<Crystal<D>> {
        let (temperature, enthalpy) = component.freezing.filter(|_| self.polymorph.is_some() && component.chain().is_none())?;
        let (temperature, enthalpy) = self.own(component, Change { temperature, enthalpy });
        Some(Crystal::new(Step::new(temperature, enthalpy), None))
    }
}
