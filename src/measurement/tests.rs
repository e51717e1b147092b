//! The exact gradients, against finite differences.

use super::*;
use crate::equilibrium::phases::Matter;
use crate::fluid::units::P0;
use crate::fluid::{Basis, Fluid, Library};
use crate::models::Model;
use crate::models::liquid::FluidPart;

/// Compares each of the named parameters' slopes with a wide central difference, and returns the value.
fn check_slopes(
    mut model: Model,
    values: &[(&str, f64)],
    fluid: &Fluid,
    pressure: f64,
    observable: Observable,
) -> f64 {
    let library = Library::built_in();
    model.set_all(values.iter().copied(), &library).unwrap();
    let slots: Vec<usize> = values
        .iter()
        .map(|(name, _)| model.slot(&model.key(name, &library).unwrap().0).unwrap())
        .collect();
    let observe = |values: &[f64], slots: &[usize], gradient: &mut [f64]| {
        Probe {
            model: &model,
            values,
            slots,
        }
        .observe(fluid, pressure, observable, &mut Memo::default(), gradient)
        .unwrap()
        .value
    };
    let mut gradient = vec![0.0; slots.len()];
    let value = observe(&model.values, &slots, &mut gradient);
    for (&slot, slope) in slots.iter().zip(gradient) {
        let step = 1e-3 * model.values[slot].abs();
        let [more, less] = [step, -step].map(|step| {
            let mut values = model.values.clone();
            values[slot] += step;
            observe(&values, &[], &mut [])
        });
        assert!(
            (2.0 * step * slope / (more - less) - 1.0).abs() < 1e-3,
            "{}: {slope}",
            model.keys[slot]
        );
    }
    value
}

#[test]
fn saturation_pressures_lie_on_the_envelope_and_have_their_gradients() {
    let values = [
        ("gas_exchange/methane", -8.0),
        ("gas_exchange_slope/methane", 3.0),
        ("gas_entropy", 1.1),
    ];
    for (gas, is_dew, start) in [
        (0.3, false, 3.0),
        (0.3, false, 60.0),
        (0.98, true, 30.0),
        (0.98, true, 1e-3),
    ] {
        let fluid = Fluid::from_moles([
            ("methane", gas),
            ("C10", 0.5 * (1.0 - gas)),
            ("C14", 0.5 * (1.0 - gas)),
        ])
        .unwrap();
        let mut model = Model::preset("polymorph").unwrap();
        let named = if start < 1.0 { &[][..] } else { &values };
        let found = check_slopes(
            model.clone(),
            named,
            &fluid,
            start,
            Observable::Saturation(Saturation {
                temperature: 340.0,
                is_dew,
            }),
        );
        model
            .set_all(named.iter().copied(), &Library::built_in())
            .unwrap();
        let scanned =
            crate::equilibrium::envelope::boundaries(&model, &fluid, 340.0, 1e-4, 100.0).unwrap();
        assert!(
            scanned
                .iter()
                .any(|(_, pressure)| (pressure / found - 1.0).abs() < 1e-4),
            "{found} and {scanned:?}"
        );
    }
}

#[test]
fn instruments_have_their_gradients() {
    let fluid =
        Fluid::from_masses([("C10", 97.0), ("C22", 1.5), ("C23", 1.0), ("C24", 0.5)]).unwrap();
    let values = [
        ("dsc_threshold", 0.3),
        ("dsc_undercooling", 2.0),
        ("enthalpy_scale", 1.05),
    ];
    check_slopes(
        Model::preset("coutinho2006").unwrap(),
        &values,
        &fluid,
        P0,
        Observable::Wat(Wat::Seen(Instrument::Dsc)),
    );
}

#[test]
fn exact_gradients_match_finite_differences() {
    let dead = Fluid::from_moles([
        ("toluene", 20.0),
        ("cyclohexane", 5.0),
        ("C10", 50.0),
        ("C18", 5.0),
        ("C19", 4.0),
        ("C21", 3.0),
        ("C30", 1.0),
        ("C32", 1.0),
    ])
    .unwrap();
    let live = dead
        .blend(
            &Fluid::from_moles([("methane", 9.0), ("propane", 1.0)]).unwrap(),
            0.5,
        )
        .unwrap();
    let ternary = Fluid::from_moles([("C7", 8.0), ("C26", 1.0), ("C28", 1.0)]).unwrap();
    let short = Fluid::from_moles([("C14", 1.0), ("C15", 1.0)]).unwrap();
    let preset = |name: &str| Model::preset(name).unwrap();
    let with_liquid = |fluid: FluidPart, energies: [&str; 2]| {
        let mut model = Model {
            fluid,
            ..preset("ideal-solid")
        };
        model
            .set_all(
                [(energies[0], 400.0), (energies[1], -150.0)],
                &Library::built_in(),
            )
            .unwrap();
        model
    };
    let cases = [
        (preset("polymorph"), &dead, P0),
        (preset("polymorph"), &live, 5.0),
        (preset("polymorph"), &live, 60.0),
        (preset("polymorph"), &short, 60.0),
        (preset("coutinho2000"), &dead, P0),
        (preset("sansot2005"), &live, 5.0),
        (preset("multisolid"), &live, 40.0),
        (preset("ghafourian2026"), &dead, 40.0),
        (preset("won1986"), &dead, P0),
        (preset("provost1998-nrtl"), &ternary, P0),
        (preset("provost1998-margules"), &ternary, P0),
        (
            with_liquid(FluidPart::Wilson, ["wilson_dl12", "wilson_dl21"]),
            &ternary,
            P0,
        ),
        (
            with_liquid(FluidPart::Uniquac, ["uniquac_du12", "uniquac_du21"]),
            &ternary,
            P0,
        ),
    ];
    for (mut model, fluid, pressure) in cases {
        let name = model.preset;
        let defaults = model
            .declared()
            .into_iter()
            .filter_map(|parameter| Some((parameter.name, parameter.default?)));
        let unset: Vec<_> = defaults
            .filter(|(name, _)| model.keys.iter().all(|key| key.name != *name))
            .collect();
        model.set_all(unset, &Library::built_in()).unwrap();
        let _ = model.set("kij/methane/C10", 0.04);
        let slots: Vec<usize> = (0..model.values.len()).collect();
        let observe = |values: &[f64], slots: &[usize], observable, gradient: &mut [f64]| {
            Probe {
                model: &model,
                values,
                slots,
            }
            .observe(fluid, pressure, observable, &mut Memo::default(), gradient)
            .map(|observed| observed.value)
        };
        let wat = observe(
            &model.values,
            &[],
            Observable::Wat(Wat::FIRST_CRYSTAL),
            &mut [],
        )
        .unwrap();
        let (temperature, component) = (
            wat - if fluid.fractions.len() == 2 {
                0.2
            } else {
                27.0
            },
            Some(fluid.fractions.len() - 2),
        );
        for observable in [
            Observable::Wat(Wat::FIRST_CRYSTAL),
            Observable::Wat(Wat::Threshold(1.0)),
            Observable::Solid(Solid { temperature }),
            Observable::Share(Share {
                temperature,
                matter: Matter::Solid,
                component,
                basis: Basis::Mass,
            }),
            Observable::Activity(Activity {
                temperature,
                component: fluid.fractions.len() - 1,
            }),
        ] {
            let mut gradient = vec![0.0; slots.len()];
            let value = observe(&model.values, &slots, observable, &mut gradient).unwrap();
            assert!(
                gradient.iter().any(|&slope| slope != 0.0)
                    || matches!(observable, Observable::Activity(_))
            );
            if let Observable::Activity(activity) = observable {
                let (probe, mut kept) = (
                    Probe {
                        model: &model,
                        values: &model.values,
                        slots: &slots,
                    },
                    vec![0.0; slots.len()],
                );
                let gamma =
                    KeptLiquid::default().activity(probe, fluid, pressure, activity, &mut kept);
                assert!((gamma.unwrap() / value - 1.0).abs() < 1e-9);
                assert_eq!(kept, gradient);
            }
            for &slot in &slots {
                let step = 2e-5 * model.values[slot].abs().max(0.5);
                let [more, less] = [step, -step].map(|step| {
                    let mut values = model.values.clone();
                    values[slot] += step;
                    observe(&values, &[], observable, &mut []).unwrap()
                });
                let (exact, numeric) = (gradient[slot] * 2.0 * step, more - less);
                assert!(
                    (exact - numeric).abs() < 2e-4 * numeric.abs() + 1e-9 * value.abs() + 2e-8,
                    "{name} {observable:?} {}: {exact} and {numeric}",
                    model.keys[slot]
                );
            }
        }
    }
}

/// A model with formulas, from its YAML.
fn stated(yaml: &str) -> Model {
    Model::from_parts(&serde_saphyr::from_str(yaml).unwrap(), &Library::built_in()).unwrap()
}

#[test]
fn every_kind_of_formula_has_its_gradient() {
    const FORMER: &str = "melting_temperature: a*ln(M) - 109 + 0.01*(T - 300), transition_temperature: melting_temperature - b, \
        melting_enthalpy: c*M*melting_temperature, transition_enthalpy: d*n*(T/300), heat_capacity: e*n*(2 - T/300)";
    const FORMER_VALUES: &[(&str, f64)] = &[
        ("a", 74.0),
        ("b", 5.0),
        ("c", 0.5),
        ("d", 1100.0),
        ("e", 4.0),
    ];
    const PAIR_VALUES: &[(&str, f64)] = &[("a", 40.0), ("b", 3.0)];
    const XI_VALUES: &[(&str, f64)] = &[("a", 0.01), ("b", 0.8)];
    let liquid = |fluid: &str, forward: &str, backward: &str| {
        format!(
            "preset: coutinho2006, fluid: {fluid}, formulas: {{{forward}: a*(n_i - n_j) + b*(T - 280), {backward}: 100*b - M_j"
        )
    };
    let cases = [
        (
            format!("preset: polymorph, formulas: {{{FORMER}"),
            FORMER_VALUES,
        ),
        (
            format!("preset: coutinho2006, formulas: {{{FORMER}"),
            FORMER_VALUES,
        ),
        (
            format!("preset: multisolid, formulas: {{{FORMER}"),
            FORMER_VALUES,
        ),
        (
            "preset: sansot2005, formulas: {xi: a*(formers - 1)^b*(T/300)".into(),
            XI_VALUES,
        ),
        (
            "preset: coutinho-wilson, formulas: {xi: a*(n_i - n_j)^b".into(),
            XI_VALUES,
        ),
        (
            "preset: coutinho2006, formulas: {xi: a*(M_i/M_j)^b".into(),
            XI_VALUES,
        ),
        (
            "preset: polymorph, formulas: {xi: a*(n_i - n_j)^b".into(),
            XI_VALUES,
        ),
        (
            "preset: sansot2005, formulas: {kij: a*(n_i/20)^b*(T/300)".into(),
            XI_VALUES,
        ),
        (
            "preset: polymorph, formulas: {kij/methane: 5*a*(n_j/20)^b*(T/300)".into(),
            XI_VALUES,
        ),
        (
            liquid("nrtl", "nrtl_dg12", "nrtl_dg21") + ", nrtl_alpha: 0.1*b",
            PAIR_VALUES,
        ),
        (liquid("margules", "margules_a", "margules_b"), PAIR_VALUES),
        (liquid("wilson", "wilson_dl12", "wilson_dl21"), PAIR_VALUES),
        (
            liquid("uniquac", "uniquac_du12", "uniquac_du21").replace("100*b - M_j", "-b"),
            &[("a", 4.0), ("b", 3.0)],
        ),
    ];
    let margules = "preset: coutinho2006, solids: [margules], formulas: {solid_a: a*(n_i - n_j), solid_b: 10*b*(T/300)";
    let dead = [
        ("n-C7", 0.85),
        ("n-C20", 0.07),
        ("n-C22", 0.05),
        ("n-C23", 0.03),
    ];
    for (parts, values) in cases.into_iter().chain([(margules.into(), PAIR_VALUES)]) {
        let given: Vec<String> = values
            .iter()
            .map(|(name, value)| format!("{name}: {value}"))
            .collect();
        let model = stated(&format!(
            "{{{parts}}}, parameters: {{{}}}}}",
            given.join(", ")
        ));
        let gas = if parts.contains("kij") { 0.2 } else { 0.0 };
        let fluid = Fluid::from_moles(dead.into_iter().chain([("methane", gas)])).unwrap();
        let pressure = if gas > 0.0 { 20.0 } else { P0 };
        println!("{parts}");
        if gas > 0.0 {
            let bubble = Saturation {
                temperature: 330.0,
                is_dew: false,
            };
            check_slopes(
                model.clone(),
                values,
                &fluid,
                5.0,
                Observable::Saturation(bubble),
            );
        } else if values == PAIR_VALUES && parts != margules {
            let activity = Activity {
                temperature: 290.0,
                component: 3,
            };
            check_slopes(
                model.clone(),
                values,
                &fluid,
                P0,
                Observable::Activity(activity),
            );
        }
        let wat = check_slopes(
            model.clone(),
            values,
            &fluid,
            pressure,
            Observable::Wat(Wat::FIRST_CRYSTAL),
        );
        check_slopes(
            model,
            values,
            &fluid,
            pressure,
            Observable::Solid(Solid {
                temperature: wat - 6.0,
            }),
        );
    }
}
