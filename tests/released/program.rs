//! A program written against the library of 2089ca0. It uses every public item, and is never edited.

use waxfit::{Equilibrium, Error, Failure, Fluid, Matter, Model, Phase, Pressure, Result, Temperature, Wat};

/// The program's numbers, by name.
pub fn run(parameter_file: &std::path::Path) -> Result<Vec<(&'static str, f64)>> {
    let oil = Fluid::from_masses([("decane", 80.0), ("n-C24", 12.0), ("n-C25", 8.0)])?;
    let live = Fluid::from_moles([("methane", 30.0), ("n-C10", 60.0), ("n-C28", 10.0)])?;
    let mut published = Model::preset("coutinho2000")?;
    published.set("xi", 0.03)?;
    let stored = Model::from_file(parameter_file)?;
    let pressure: Pressure = "100bar".parse()?;
    let cold: Temperature = "7C".parse()?;

    let onset: Wat = stored.wat(&live, pressure)?;
    let seen = published.wat_at_threshold(&oil, Pressure::ATMOSPHERIC, 0.5)?;
    let split: Equilibrium = stored.flash(&live, cold, Pressure::from_mpa(2.0)?)?;
    let amount = |matter: Matter| -> f64 {
        let phases = split.phases().iter().filter(|phase| phase.matter() == matter);
        phases.map(Phase::amount).sum()
    };
    for phase in split.phases() {
        let is_solid = match phase.matter() {
            Matter::Vapour | Matter::Liquid => false,
            Matter::Solid => true,
        };
        assert_eq!(phase.crystal_form().is_some(), is_solid);
        assert!((phase.mole_fractions().map(|(_, x)| x).sum::<f64>() - 1.0).abs() < 1e-9);
    }

    assert_eq!(onset.crystal_form(), "monoclinic");
    assert!(Model::presets().any(|name| name == "polymorph"));
    assert!(published.cautions(&oil, pressure).is_empty());
    match published.wat(&oil, pressure) {
        Err(Error::Failed(failure @ Failure::OutOfRange(_))) => assert!(failure.is_out_of_range()),
        other => panic!("{other:?}"),
    }
    match Model::preset("coutinho") {
        Err(Error::Input { place, cause, fix, .. }) => {
            let (cause, fix): (String, String) = (cause, fix);
            assert!(place.to_string().is_empty() && cause.contains("unknown") && fix.contains("coutinho2000"));
        }
        other => panic!("{other:?}"),
    }
    match Model::from_file("absent.yaml") {
        Err(Error::Io { path, source, .. }) => assert!(path == "absent.yaml" && source.kind() == std::io::ErrorKind::NotFound),
        other => panic!("{other:?}"),
    }

    Ok(vec![
        ("molar_mass", oil.molar_mass()),
        ("components", oil.mole_fractions().count() as f64),
        ("pressure", pressure.mpa()),
        ("celsius", Temperature::from_kelvin(300.0)?.celsius()),
        ("onset", onset.temperature().kelvin()),
        ("seen", seen.temperature().kelvin()),
        ("solid", split.solid_mass_pct()),
        ("vapour", amount(Matter::Vapour)),
    ])
}
