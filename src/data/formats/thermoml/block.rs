//! A `PureOrMixtureData` block. What its rows share is looked up once, so that a row costs the same in any block.

use crate::data::xml::Element;
use std::collections::HashMap;

/// A property, variable or constraint with its value in one row.
pub struct Quantity<'a> {
    pub name: &'a str,
    pub compound: Option<&'a str>,
    /// The phase that it describes, if it says.
    pub phase: &'a str,
    pub value: f64,
    pub uncertainty: Option<f64>,
}

pub struct Block<'a> {
    /// The components' registry numbers.
    pub members: Vec<Option<&'a str>>,
    /// Each phase's name, with the compound that it is made of, if it says.
    pub phases: Vec<(&'a str, Option<&'a str>)>,
    pub has_rows: bool,
    /// Their definitions, by number.
    variables: HashMap<&'a str, &'a Element>,
    constraints: Vec<&'a Element>,
    /// By a property's number: each row that has it, with the element that holds its value.
    values: HashMap<&'a str, Vec<(&'a Element, &'a Element)>>,
}

impl<'a> Block<'a> {
    pub fn new(element: &'a Element) -> Self {
        let mut variables = HashMap::new();
        for variable in element.all("Variable") {
            variables
                .entry(variable.text_of("nVarNumber"))
                .or_insert(variable);
        }
        let mut values: HashMap<_, Vec<_>> = HashMap::new();
        for row in element.all("NumValues") {
            for holder in row.all("PropertyValue") {
                values
                    .entry(holder.text_of("nPropNumber"))
                    .or_default()
                    .push((row, holder));
            }
        }
        let phase = |phase: &'a Element| (phase.text_of("ePhase"), registry(phase));
        Self {
            members: element.all("Component").map(registry).collect(),
            phases: element.all("PhaseID").map(phase).collect(),
            has_rows: element.all("NumValues").next().is_some(),
            variables,
            constraints: element.all("Constraint").collect(),
            values,
        }
    }

    /// Each row that has a property, with the element that holds its value.
    pub fn values_of(&self, property: &'a Element) -> &[(&'a Element, &'a Element)] {
        self.values
            .get(property.text_of("nPropNumber"))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether the phase of this name is the liquid. A `Fluid` is, unless it stands beside a liquid.
    pub fn is_liquid(&self, phase: &str) -> bool {
        let is_called_so = |name: &str| name == "Liquid" || name.starts_with("Solution");
        is_called_so(phase)
            || phase.starts_with("Fluid") && !self.phases.iter().any(|own| is_called_so(own.0))
    }

    /// The variables and constraints of one row.
    pub fn state(&self, row: &'a Element) -> Vec<Quantity<'a>> {
        let quantity = |definition: &'a Element, kind: &str, holder: &Element, value: &str| {
            let name = definition.find(kind)?.children().first()?.text.trim();
            Some(Quantity {
                name,
                compound: registry(definition),
                phase: ["eVarPhase", "eConstraintPhase"]
                    .map(|name| definition.text_of(name))
                    .into_iter()
                    .max()?,
                value: holder.number(value)?,
                uncertainty: uncertainty(holder, definition),
            })
        };
        let variables = row.all("VariableValue").filter_map(|value| {
            let definition = self.variables.get(value.text_of("nVarNumber"))?;
            quantity(definition, "VariableType", value, "nVarValue")
        });
        let constraints = self.constraints.iter().filter_map(|constraint| {
            quantity(constraint, "ConstraintType", constraint, "nConstraintValue")
        });
        variables.chain(constraints).collect()
    }
}

pub fn registry(element: &Element) -> Option<&str> {
    ["nOrgNum", "nCASRNum", "nCompIndex"]
        .into_iter()
        .map(|name| element.text_of(name))
        .find(|number| !number.is_empty())
}

/// A standard uncertainty: the combined one, which covers the variables too, or else the property's own. An expanded
/// one is divided by its coverage factor, which is 2 at 95 %.
pub fn uncertainty(value: &Element, definition: &Element) -> Option<f64> {
    let of_kind = |prefix: &str| {
        let by_level = definition
            .number(&format!("{prefix}UncertLevOfConfid"))
            .map(|level| match level {
                ..70.0 => 1.0,
                ..97.0 => 2.0,
                _ => 3.0,
            });
        let factor = definition
            .number(&format!("{prefix}CoverageFactor"))
            .or(by_level)
            .unwrap_or(2.0);
        let expanded = value
            .number(&format!("{prefix}ExpandUncertValue"))
            .map(|expanded| expanded / factor);
        value
            .number(&format!("{prefix}StdUncertValue"))
            .or(expanded)
            .filter(|u| *u > 0.0 && u.is_finite())
    };
    of_kind("nComb").or_else(|| of_kind("n"))
}

pub fn method(property: &Element) -> &str {
    Some(property.text_of("eMethodName"))
        .filter(|name| !name.is_empty())
        .unwrap_or(property.text_of("sMethodName"))
}
