//! Fits NRTL to a solubility table: `cargo run --release --example fit_nrtl [TABLE]`.
//!
//! The built-in table is n-C13 in hexane, measured by Morawski, Coutinho and Domanska (2005).

use waxfit::{FitOptions, Measurements, Model, ReadOptions, Result};

fn main() -> Result<()> {
    let table = std::env::args()
        .nth(1)
        .unwrap_or("datasets/morawski2005_C6_C13.csv".into());
    let measured = Measurements::read(table, None, &ReadOptions::default())?;
    let model =
        Model::from_yaml("version: 2\nmodel: {preset: coutinho2006, fluid: nrtl, solids: [pure]}")?;

    let fit = model.fit(
        &measured,
        &FitOptions::new([("nrtl_dg12", -1000.0), ("nrtl_dg21", 2000.0)]),
    )?;

    for notice in measured.notices().iter().chain(fit.validation().warnings()) {
        eprintln!("warning: {notice}");
    }
    for parameter in fit.parameters() {
        match parameter.interval {
            Some([low, high]) => println!(
                "{} = {:.0} J/mol, from {low:.0} to {high:.0}",
                parameter.name, parameter.value
            ),
            None => println!(
                "{} = {:.0} J/mol, which the data do not determine",
                parameter.name, parameter.value
            ),
        }
    }
    for deviations in fit
        .validation()
        .summaries()
        .iter()
        .filter_map(|summary| summary.deviations)
    {
        println!(
            "{} points are {:.2} K off on average",
            deviations.n, deviations.aad
        );
    }
    Ok(())
}
