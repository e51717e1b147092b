//! Columns that describe each fluid as a whole, with one value for all its rows.

use super::entries::DENSITIES;
use crate::data::Sheet;
use crate::data::headers::{self, Header};
use crate::error::{Result, message, shorten};
use crate::fluid::recipe::Recipe;
use crate::fluid::units::Unit;
use std::collections::HashMap;

#[derive(Clone, Copy, PartialEq)]
enum Property {
    Density,
    ParaffinContent,
    WaxContent,
}

impl Property {
    /// Outside a curve by volume, a density is that of its row, and a mass % is an amount.
    fn of(header: &Header, is_curve: bool) -> Option<Self> {
        if header.is_paraffin_content() && (is_curve || header.amount().is_none()) {
            Some(Self::ParaffinContent)
        } else if is_curve && header.is_wax_content() {
            Some(Self::WaxContent)
        } else {
            (is_curve && header.density().is_some()).then_some(Self::Density)
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Density => "density",
            Self::ParaffinContent => "paraffin content",
            Self::WaxContent => "wax content",
        }
    }

    fn in_recipe(self, recipe: &mut Recipe) -> &mut Option<f64> {
        match self {
            Self::Density => &mut recipe.density_g_cm3,
            Self::ParaffinContent => &mut recipe.paraffin_content_pct,
            Self::WaxContent => &mut recipe.wax_mass_pct,
        }
    }

    /// In the recipe's unit. Nothing for an empty cell.
    fn read(self, sheet: &Sheet, row: usize, column: usize) -> Result<Option<f64>> {
        if self == Self::Density {
            return density(sheet, row, column);
        }
        let parse = |unit: &str| (unit == "%").then_some(Unit::ONE);
        let measure = sheet.measure(row, column, Some(Unit::ONE), parse)?;
        let percent = measure.map(|measure| measure.value);
        let mut recipe = Recipe::default();
        *self.in_recipe(&mut recipe) = percent;
        if recipe.check().is_err() {
            let cause = format!("is not a {}", self.name());
            let fix = "give a per cent of the oil from 0.1 to 100, or leave the cell empty";
            return Err(sheet.bad_cell(row, column, &cause, fix));
        }
        Ok(percent)
    }
}

/// In g/cm³. Nothing for an empty cell.
pub fn density(sheet: &Sheet, row: usize, column: usize) -> Result<Option<f64>> {
    let unit = sheet.headers[column].density().map(|own| own.unit);
    let written = sheet.number(row, column)?;
    match written.zip(unit).map(|(value, unit)| unit.in_g_cm3(value)) {
        Some(density) if !(*DENSITIES.start()..=1.2).contains(&density) => Err(sheet.bad_cell(
            row,
            column,
            "is not the density of an oil",
            "check it against the header's unit, or leave the cell empty",
        )),
        density => Ok(density),
    }
}

/// What a table says of each of its fluids as a whole.
pub struct Bulk<'a> {
    /// For each row. A merged cell leaves its value in its first row alone.
    names: Vec<&'a str>,
    recipes: HashMap<&'a str, Recipe>,
}

impl<'a> Bulk<'a> {
    /// Claims the columns that have one value for each fluid.
    pub fn read(sheet: &'a Sheet, default_name: &'a str, is_curve: bool) -> Result<Self> {
        let fluid = sheet.find(headers::FLUID);
        let mut name = default_name;
        let name_of = |row: usize| {
            match fluid.map_or("", |column| sheet.text(row, column)) {
                "" => {}
                written => name = written,
            }
            name
        };
        let mut bulk = Self {
            names: (0..sheet.len()).map(name_of).collect(),
            recipes: HashMap::new(),
        };
        let mut found: Vec<(Property, usize)> = Vec::new();
        for column in sheet.unclaimed() {
            let header = &sheet.headers[column];
            let Some(property) = Property::of(header, is_curve) else {
                continue;
            };
            if let Some(&(_, earlier)) = found.iter().find(|(known, _)| *known == property) {
                sheet.notify(format!(
                    "several columns give a {}, and only {} is used",
                    property.name(),
                    sheet.listed(&[earlier])
                ));
                continue;
            }
            match bulk.values(sheet, property, column) {
                Ok(Some(values)) => {
                    for (name, value) in values {
                        *property.in_recipe(bulk.recipes.entry(name).or_default()) = Some(value);
                    }
                    let unit = header.density().map_or("%", |own| own.unit.name());
                    sheet.assign(column, format!("the fluid's {}", property.name()), unit);
                    found.push((property, column));
                }
                Err(error) if is_curve => return Err(error),
                // The curve takes them as the densities of its cuts.
                _ if property == Property::Density => {}
                _ => sheet.notify(format!(
                    "column `{}` does not give one {} for each fluid, and is not used",
                    shorten(&header.text),
                    property.name()
                )),
            }
        }
        Ok(bulk)
    }

    /// Nothing if some fluid has several.
    fn values(
        &self,
        sheet: &Sheet,
        property: Property,
        column: usize,
    ) -> Result<Option<HashMap<&'a str, f64>>> {
        let mut values = HashMap::new();
        for (row, &name) in self.names.iter().enumerate() {
            if let Some(value) = property.read(sheet, row, column)?
                && *values.entry(name).or_insert(value) != value
            {
                return Ok(None);
            }
        }
        Ok(Some(values))
    }

    pub fn names(&self) -> &[&'a str] {
        &self.names
    }

    /// The user's recipe, with what the table says of a row's fluid where the user says nothing.
    pub fn added_to(&self, recipe: Recipe, sheet: &Sheet, row: usize) -> Recipe {
        let Some(own) = self.names.get(row).and_then(|name| self.recipes.get(name)) else {
            return recipe;
        };
        let stated = recipe.choices();
        for choice in own.differences(&recipe) {
            if stated.contains(&choice) {
                sheet.notify(message![choice, " replaces the values in the table"]);
            }
        }
        recipe.or(own)
    }
}
