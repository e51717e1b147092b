//! A wax table as OLGA reads it. Other programs rely on the order of the blocks and on the words of their headings.

use crate::data::wax_table::{WaxComponent, WaxTable};
use crate::fluid::units::ZERO_CELSIUS;

/// Smaller concentrations are written as zero, since Fortran reads an exponent of only two digits.
const SMALLEST: f64 = 1e-99;

fn wrapped(words: impl Iterator<Item = String>, per_line: usize) -> String {
    words
        .collect::<Vec<_>>()
        .chunks(per_line)
        .map(|line| line.concat() + "\n")
        .collect()
}

fn fixed(values: impl Iterator<Item = f64>, decimals: usize) -> String {
    wrapped(values.map(|value| format!(" {value:14.decimals$}")), 8)
}

fn scientific(values: impl Iterator<Item = f64>) -> String {
    let word = |value: f64| {
        let text = format!("{:.7E}", if value < SMALLEST { 0.0 } else { value });
        let (digits, exponent) = text.split_once('E').unwrap_or((&text, "0"));
        format!("  {digits}E{:+03}", exponent.parse::<i32>().unwrap_or(0))
    };
    wrapped(values.map(word), 8)
}

pub fn wax_table(table: &WaxTable) -> String {
    let WaxTable {
        name,
        remarks,
        components,
        pressures,
        cloud_points,
        temperatures,
        records,
    } = table;
    let quoted = |name: &str| {
        format!(
            "'{}'",
            name.replace(|c: char| !c.is_ascii_graphic() || "'!,".contains(c), "_")
        )
    };
    let each = |of: fn(&WaxComponent) -> f64| components.iter().map(of);
    let names = wrapped(
        components
            .iter()
            .map(|component| quoted(&component.name) + ","),
        12,
    );
    let mut text = [
        format!("!Name of Table\n{}\n", quoted(name)),
        format!("!Number of Wax Components\n {}\n", components.len()),
        format!(
            "!Names of Wax Components\n{}\n",
            names.trim_end_matches([',', '\n'])
        ),
        format!(
            "!Molecular Weights of Wax Components\n{}",
            fixed(each(|own| own.molar_mass), 3)
        ),
        format!(
            "!Liquid Densities (kg/m3) of Wax Components\n{}",
            fixed(each(|own| own.density), 2)
        ),
        format!(
            "!Heat of Melting (J/kg) of Wax Components\n{}",
            fixed(each(|own| own.heat_of_melting), 1)
        ),
        format!(
            "!Concentration of Wax Components in Feed\n{}",
            scientific(each(|own| own.feed))
        ),
        format!(
            "!Number of P Points, Number of T Points\n {} {}\n",
            pressures.len(),
            temperatures.len()
        ),
        format!(
            "!P Points (Pa)\n{}",
            fixed(pressures.iter().map(|mpa| 1e6 * mpa), 1)
        ),
        format!(
            "!Cloud Point Temperatures (C)\n{}",
            fixed(cloud_points.iter().map(|kelvin| kelvin - ZERO_CELSIUS), 4)
        ),
    ]
    .concat();
    for (number, (pressure, isobar)) in (1..).zip(pressures.iter().zip(records)) {
        text += &format!(
            "!Pressure Point No. {number:2}, P in Pa\n{}",
            fixed([1e6 * pressure].into_iter(), 1)
        );
        text += "!T (C), Wax Concs (mol/mol), Dens (kg/m3), Gas Mw, Liq Mw, Wax Mw, Hwax (J/kg), Cpwax (J/kg C), Therm Cond (W/m K)\n";
        for (temperature, record) in temperatures.iter().zip(isobar) {
            text += &fixed([temperature - ZERO_CELSIUS].into_iter(), 4);
            text += &scientific(record.dissolved.iter().copied());
            let properties = record.properties();
            text += &(fixed(properties[..6].iter().copied(), 6)
                + &fixed(properties[6..].iter().copied(), 6));
        }
    }
    // Readers count on the place of every block, so remarks come last.
    for remark in remarks {
        let plain = remark.replace(|c: char| !c.is_ascii_graphic() && c != ' ', "_");
        text += &format!("! {plain}\n");
    }
    text
}
