//! One reported value to a row of a point table, or of the table of pure transitions.

use super::block::{Block, Quantity, method};
use crate::data::Cell;
use crate::data::plausible::impossible;
use crate::data::xml::Element;
use crate::error::Error;
use crate::fluid::Library;
use crate::fluid::units::P0;
use indexmap::IndexMap;

/// The properties that a liquidus point may be reported as.
const LIQUIDUS: [&str; 6] = [
    "Solid-liquid equilibrium temperature, K",
    "Mole fraction",
    "Mass fraction",
    "Phase boundary pressure, kPa",
    "Vapor or sublimation pressure, kPa",
    "Pressure, kPa",
];

pub struct Report<'a> {
    pub doi: &'a str,
    /// Name and formula by registry number.
    pub compounds: IndexMap<&'a str, (String, &'a str)>,
}

/// Why a value is left out.
pub enum Skip {
    /// It holds for the whole block.
    Block(&'static str),
    Row(Error),
}

impl From<&'static str> for Skip {
    fn from(why: &'static str) -> Self {
        Self::Block(why)
    }
}

/// Each member's fraction of the liquid, and whether these are by mass. A solvent's own composition divides what
/// the solutes leave.
fn composition(block: &Block, quantities: &[Quantity]) -> Result<(Vec<f64>, bool), Skip> {
    const ROUNDING: f64 = 1e-6;
    let members = &block.members;
    let fractions: Vec<&Quantity> = quantities
        .iter()
        .filter(|quantity| quantity.name.ends_with("fraction"))
        .collect();
    if fractions
        .iter()
        .any(|fraction| fraction.phase.to_lowercase().contains("crystal"))
    {
        return Err(
            "the composition is the crystal's, so this is a solidus and not a liquidus".into(),
        );
    }
    let is_of_liquid =
        |fraction: &&Quantity| fraction.phase.is_empty() || block.is_liquid(fraction.phase);
    if !fractions.iter().all(is_of_liquid) {
        return Err(
            "the composition is that of a gas or another phase, and not the liquid's".into(),
        );
    }
    let by_mass = fractions
        .first()
        .is_some_and(|fraction| fraction.name.ends_with("Mass fraction"));
    let basis = if by_mass {
        "Mass fraction"
    } else {
        "Mole fraction"
    };
    let given = |member: &Option<&str>, scope: &str| {
        let own = |fraction: &&&Quantity| {
            fraction.compound == *member && fraction.name.strip_suffix(basis) == Some(scope)
        };
        fractions.iter().find(own).map(|fraction| fraction.value)
    };
    let unstated = members
        .iter()
        .filter(|member| given(member, "").or(given(member, "Solvent: ")).is_none())
        .count();
    if unstated > 1
        || fractions
            .iter()
            .any(|fraction| !fraction.name.ends_with(basis))
    {
        return Err("the composition is not wholly in mole fractions or in mass fractions".into());
    }
    let rest_of = |scope: &str| {
        1.0 - members
            .iter()
            .filter_map(|member| given(member, scope))
            .sum::<f64>()
    };
    let (solvent, last_solvent) = (rest_of(""), rest_of("Solvent: "));
    if solvent.min(last_solvent) < -ROUNDING
        || fractions.iter().any(|fraction| fraction.value < 0.0)
    {
        return Err("a fraction lies outside 0 to 1".into());
    }
    let in_solvent =
        |member| (solvent * given(member, "Solvent: ").unwrap_or(last_solvent)).max(0.0);
    let amount =
        |member| given(member, "").unwrap_or_else(|| (in_solvent(member) * 1e12).round() / 1e12);
    Ok((members.iter().map(amount).collect(), by_mass))
}

impl Report<'_> {
    pub fn name(&self, number: Option<&str>) -> &str {
        number
            .and_then(|number| self.compounds.get(number))
            .map_or("", |compound| &compound.0)
    }

    /// The columns of one mixture point, or why it is not one.
    pub fn point(
        &self,
        block: &Block,
        quantities: &[Quantity],
        method: &str,
    ) -> Result<Vec<(String, Cell)>, Skip> {
        let phases = || block.phases.iter().copied();
        let crystals: Vec<_> = phases()
            .filter(|phase| phase.0.to_lowercase().contains("crystal"))
            .collect();
        let liquid = phases().any(|phase| block.is_liquid(phase.0));
        let (Some(&(crystal, solid)), true) = (crystals.first(), liquid) else {
            return Err("not an equilibrium of a crystal with one liquid".into());
        };
        if !LIQUIDUS.contains(&quantities[0].name) {
            return Err(
                "not a liquidus temperature, a solubility or an equilibrium pressure".into(),
            );
        }
        let ending = |end: &str| {
            quantities
                .iter()
                .find(|quantity| quantity.name.to_lowercase().ends_with(end))
        };
        let (temperature, pressure) = (
            ending("temperature, k").ok_or("no temperature")?,
            ending("pressure, kpa"),
        );
        let mpa = pressure.map_or(P0, |pressure| pressure.value / 1e3);
        if let Some(error) = impossible((temperature.value, temperature.value), (mpa, 1e3 * mpa)) {
            return Err(Skip::Row(error));
        }
        let members = &block.members;
        let (amounts, by_mass) = composition(block, quantities)?;
        let prefix = if by_mass { "w" } else { "x" };
        let column = |(member, amount): (&Option<&str>, f64)| {
            (format!("{prefix}_{}", self.name(*member)), amount.into())
        };
        let mut cells: Vec<(String, Cell)> = members.iter().zip(amounts).map(column).collect();
        let mut fractions = quantities
            .iter()
            .filter(|quantity| quantity.name.ends_with("fraction"));
        cells.sort_by(|a, b| a.0.cmp(&b.0));
        let foreign = members
            .iter()
            .filter_map(|member| self.compounds.get((*member)?))
            .filter(|compound| Library::built_in().find(&compound.0).is_none());
        let columns = [
            ("P_MPa", mpa.into()),
            ("T_K", temperature.value.into()),
            ("u_T_K", temperature.uncertainty.into()),
            (
                "u_P_MPa",
                pressure
                    .and_then(|pressure| pressure.uncertainty)
                    .map(|kpa| kpa / 1e3)
                    .into(),
            ),
            (
                "u_fraction",
                fractions.find_map(|fraction| fraction.uncertainty).into(),
            ),
            ("solid", self.name(solid).into()),
            ("crystal_phase", crystal.into()),
            ("property", quantities[0].name.into()),
            ("method", method.into()),
            ("doi", self.doi.into()),
            (
                "formulas",
                foreign
                    .map(|(name, formula)| format!("{name}: {formula}"))
                    .collect::<Vec<_>>()
                    .join("; ")
                    .into(),
            ),
        ];
        Ok(cells
            .into_iter()
            .chain(columns.map(|(name, cell)| (name.into(), cell)))
            .collect())
    }

    pub fn transition(
        &self,
        block: &Block,
        property: &Element,
        measured: &Quantity,
    ) -> Option<Vec<Cell>> {
        let (name, unit) = measured.name.rsplit_once(", ")?;
        let mut phases = block.phases.iter().map(|phase| phase.0);
        let (from, to) = (
            phases
                .next()
                .filter(|phase| phase.to_lowercase().contains("crystal"))?,
            phases.next(),
        );
        let component = self.name(*block.members.first()?);
        let carbons = Library::built_in()
            .find(component)
            .and_then(|known| known.chain())
            .map(f64::from);
        let wanted = [
            "Normal melting temperature",
            "Triple point temperature",
            "Molar enthalpy of transition or fusion",
        ]
        .contains(&name);
        let (value, uncertainty) = (measured.value.into(), measured.uncertainty.into());
        wanted.then(|| {
            vec![
                component.into(),
                carbons.into(),
                name.to_lowercase().into(),
                value,
                unit.into(),
                uncertainty,
                from.into(),
                to.into(),
                method(property).into(),
                self.doi.into(),
            ]
        })
    }
}
