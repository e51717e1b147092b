//! A user's additions to the component library.

use super::headers::Header;
use super::{File, Reading, Sheet};
use crate::error::{Error, Result};
use crate::fluid::Library;
use crate::fluid::library::Entry;

const TEXTS: [&str; 4] = ["name", "aliases", "family", "groups"];
const NUMBERS: [&str; 12] = [
    "carbon_number",
    "molar_mass_g_mol",
    "Tc_K",
    "Pc_MPa",
    "acentric",
    "V25_cm3_mol",
    "dVdT_cm3_mol_K",
    "Tm_K",
    "dHm_J_mol",
    "Ttr_K",
    "dHtr_J_mol",
    "dCp_J_mol_K",
];

pub fn extend(library: &mut Library, file: &File) -> Result<()> {
    let sheet = Sheet::read(file, &Reading::default(), super::Purpose::Any, &[])?;
    let known = [&TEXTS[..], &NUMBERS, &["component", "source", "note"]].concat();
    if let Some(other) = sheet.headers.iter().find(|header| {
        known
            .iter()
            .all(|name| Header::new(name).key() != header.key())
    }) {
        return Err(sheet.at_header(Error::unknown("column", &other.text, known)));
    }
    let place = |name: &str| sheet.find(&[&Header::new(name).key()]);
    for row in 0..sheet.len() {
        let text = |column: Option<usize>| {
            column
                .map_or("", |column| sheet.text(row, column))
                .to_owned()
        };
        let number = |name: &str| place(name).map_or(Ok(None), |column| sheet.number(row, column));
        let entry = Entry {
            name: text(place("name").or(place("component"))),
            aliases: text(place("aliases")),
            family: text(place("family")),
            groups: text(place("groups")),
            carbon_number: number("carbon_number")?,
            molar_mass: number("molar_mass_g_mol")?,
            critical_temperature: number("Tc_K")?,
            critical_pressure: number("Pc_MPa")?,
            acentric: number("acentric")?,
            volume: number("V25_cm3_mol")?,
            expansion: number("dVdT_cm3_mol_K")?,
            melting_temperature: number("Tm_K")?,
            melting_enthalpy: number("dHm_J_mol")?,
            transition_temperature: number("Ttr_K")?,
            transition_enthalpy: number("dHtr_J_mol")?,
            heat_capacity: number("dCp_J_mol_K")?,
        };
        library
            .add(&entry)
            .map_err(|error| sheet.at_row(row, error))?;
    }
    Ok(())
}
