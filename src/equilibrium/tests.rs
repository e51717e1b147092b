//! Seeded property tests of the solvers.

use super::phases::{self, Matter, solid_mass_pct, solid_mass_pct_of_oil};
use super::*;
use crate::fluid::units::P0;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

/// `WAXFIT_CASES` asks for a longer run, and `WAXFIT_SEED` for other cases.
fn cases(usual: u64) -> impl ParallelIterator<Item = u64> {
    let asked =
        |name: &str, usual: u64| std::env::var(name).map_or(usual, |count| count.parse().unwrap());
    let first = asked("WAXFIT_SEED", 0);
    (first..first + asked("WAXFIT_CASES", usual)).into_par_iter()
}

/// A synthetic black oil, volatile oil or condensate, as cuts with a plus fraction.
fn reservoir_fluid(rng: &mut impl Rng) -> Fluid {
    use crate::fluid::analysis::{Analysis, Cut, Part, cut_molar_mass};
    use crate::fluid::characterise::Origin;
    let library = crate::fluid::Library::built_in();
    let heavy = rng.random_range(0.05..0.6);
    let ratio: f64 = 0.8 + 0.15 * heavy + rng.random_range(-0.02..0.02);
    let light = [
        ("N2", 0.01),
        ("CO2", 0.04),
        ("C1", 0.7),
        ("C2", 0.1),
        ("C3", 0.07),
        ("C4", 0.04),
        ("C5", 0.02),
        ("C6", 0.02),
    ];
    let mut parts: Vec<_> = light
        .map(|(name, share)| {
            (
                Part::Known(library.get(name).unwrap()),
                share * (1.0 - heavy) * rng.random_range(0.5..1.5),
            )
        })
        .into();
    let above = |carbons: u32| heavy * ratio.powi(carbons as i32 - 7);
    parts.extend((7..20).map(|n| {
        (
            Part::Cut(Cut::new(n, Some(n), cut_molar_mass(n.into()))),
            above(n) - above(n + 1),
        )
    }));
    parts.push((
        Part::Cut(Cut::new(
            20,
            None,
            cut_molar_mass(20.0 + ratio / (1.0 - ratio)),
        )),
        above(20),
    ));
    let analysis = Analysis {
        parts,
        basis: crate::fluid::Basis::Mole,
        bulk_density: None,
    };
    Origin {
        analysis,
        recipe: Default::default(),
        gas: None,
        library,
        edition: crate::fluid::characterise::Edition::CURRENT,
        kept_in_tank: None,
        tuning: None,
    }
    .into_fluid()
    .unwrap()
}

/// A preset with a random fluid and pressure that it covers.
fn random_case(seed: u64) -> (Model, Fluid, f64, Xoshiro256PlusPlus) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    // `polymorph-1` has the same solids as `polymorph`.
    let names: Vec<_> = Model::presets()
        .filter(|name| *name != "polymorph-1")
        .chain(["polymorph", "polymorph", "coutinho2006"])
        .collect();
    let model = Model::preset(names[seed as usize % names.len()]).unwrap();
    // The first name is the default model.
    let is_of_reservoir = (seed as usize).is_multiple_of(names.len())
        || model.preset == "sansot2005" && (seed as usize / names.len()).is_multiple_of(2);
    if is_of_reservoir {
        return (
            model,
            reservoir_fluid(&mut rng),
            rng.random_range(P0.ln()..60f64.ln()).exp(),
            rng,
        );
    }
    let mut parts: Vec<(String, f64)> = Vec::new();
    let mut pressure = P0;
    if model.preset.starts_with("provost") {
        parts.extend(
            [("C7", 5.0), ("C26", 1.0), ("C28", 1.0)]
                .map(|(name, scale)| (name.into(), scale * rng.random_range(0.02..1.0))),
        );
    } else {
        let longest = if model.properties.of_alkane(100).is_some() && rng.random_bool(0.3) {
            100
        } else {
            40
        };
        let first = rng.random_range(11..25);
        let last = if rng.random_bool(0.3) {
            longest
        } else {
            rng.random_range(first..=longest)
        };
        let decay = rng.random_range(0.8..1.02f64);
        let kept = [1.0, 1.0, 0.6, 0.15][rng.random_range(0..4)];
        let scatter = rng.random_range(0.01..1.0f64);
        for n in first..=last {
            if n == first || rng.random_bool(kept) {
                parts.push((
                    format!("C{n}"),
                    decay.powi(n - first) * rng.random_range(-scatter..scatter).exp(),
                ));
            }
        }
        let wax: f64 = parts.iter().map(|part| part.1).sum();
        for solvent in [
            "C7",
            "C10",
            "toluene",
            "cyclohexane",
            "methyldecane",
            "benzene",
        ] {
            if rng.random_bool(0.35) {
                parts.push((solvent.into(), wax * rng.random_range(-2.0..3.0f64).exp()));
            }
        }
        if model.pressure != crate::models::pressure::PressureRule::None && rng.random_bool(0.7) {
            pressure = rng.random_range(P0.ln()..300f64.ln()).exp();
            let oil: f64 = parts.iter().map(|part| part.1).sum();
            for (gas, most) in [
                ("methane", 3.0),
                ("ethane", 0.0),
                ("propane", 1.0),
                ("CO2", 1.0),
                ("N2", -2.0),
            ] {
                if rng.random_bool(0.4) {
                    parts.push((gas.into(), oil * rng.random_range(-4.0f64..most).exp()));
                }
            }
        }
    }
    let fluid =
        Fluid::from_moles(parts.iter().map(|(name, amount)| (name.as_str(), *amount))).unwrap();
    (model, fluid, pressure, rng)
}

/// Runs every case, and reports all that fail.
fn check_all(usual: u64, check: impl Fn(u64) -> Result<(), String> + Sync) {
    check_each(cases(usual), check);
}

fn check_each(
    seeds: impl ParallelIterator<Item = u64>,
    check: impl Fn(u64) -> Result<(), String> + Sync,
) {
    let describe = |seed: u64| {
        let cause = check(seed).err()?;
        let (model, fluid, pressure, _) = random_case(seed);
        let light: Vec<_> = fluid
            .mole_fractions()
            .take(5)
            .map(|(name, x)| format!("{name} {x:.3}"))
            .collect();
        Some(format!(
            "seed {seed}, {}, {} components {light:?}, {pressure:.2} MPa: {cause}",
            model.preset,
            fluid.fractions.len()
        ))
    };
    let failures: Vec<String> = seeds.filter_map(describe).collect();
    assert!(
        failures.is_empty(),
        "{} failures\n{}",
        failures.len(),
        failures.join("\n")
    );
}

macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($message)*));
        }
    };
}

fn solid(
    solver: &mut Solver,
    temperature: f64,
    start: Option<State>,
) -> Result<(f64, State), String> {
    let state = solver
        .flash(temperature, start)
        .map_err(|failure| format!("{failure} at {temperature} K"))?;
    for phase in &state.phases {
        ensure!(
            (phase.x.iter().sum::<f64>() - 1.0).abs() < 1e-12 && phase.amount > 0.0,
            "a phase does not sum to 1"
        );
    }
    Ok((solid_mass_pct(&solver.system, &state), state))
}

#[test]
fn solid_appears_exactly_at_the_wat() {
    check_all(450, |seed| {
        let (model, fluid, pressure, mut rng) = random_case(seed);
        let mut solver = Solver::new(&model, &fluid, pressure).unwrap();
        let wat = solver
            .onset(None)
            .map_err(|failure| failure.to_string())?
            .fluid
            .temperature;
        let hinted = solver
            .onset(Some(wat + rng.random_range(-30.0..30.0)))
            .map_err(|failure| failure.to_string())?
            .fluid
            .temperature;
        ensure!(
            (wat - hinted).abs() < 1e-5,
            "WAT {wat}, but {hinted} from a hint"
        );
        ensure!(
            solid(&mut solver, wat + 1e-3, None)?.0 == 0.0,
            "solid above the WAT {wat}"
        );
        ensure!(
            solid(&mut solver, wat - 1e-3, None)?.0 > 0.0,
            "no solid below the WAT {wat}"
        );
        Ok(())
    });
}

#[test]
fn a_threshold_is_reached_where_the_search_says() {
    check_all(100, |seed| {
        let (model, fluid, pressure, _) = random_case(seed);
        let mut solver = Solver::new(&model, &fluid, pressure).unwrap();
        let onset = solver.onset(None).map_err(|failure| failure.to_string())?;
        let found = solver
            .detection(&onset, 0.05, None)
            .map_err(|failure| failure.to_string())?
            .temperature;
        let hint = solver.detection(&onset, 0.051, None).ok();
        if let Some(again) = hint.and_then(|hint| solver.detection_near(hint, 0.05)) {
            let again = again.temperature;
            ensure!(
                (again - found).abs() < 1e-5,
                "{found} K, but {again} K from a hint"
            );
        }
        let [above, below] = [0.01, -0.01].map(|step| solid(&mut solver, found + step, None));
        let above = solid_mass_pct_of_oil(&mut solver.system, &above?.1);
        let below = solid_mass_pct_of_oil(&mut solver.system, &below?.1);
        ensure!(
            above < 0.05 && below > 0.05,
            "{above} and {below} % around {found} K"
        );
        Ok(())
    });
}

#[test]
fn cooling_adds_solid_and_every_route_agrees() {
    // These have a UNIQUAC solid that only one start finds, or one that is nearly a pure trace.
    let solids = [704, 736, 872, 1667, 3137, 3854, 5429, 5579];
    // These have a second liquid that is rich in a solvent.
    let liquids = [1_013_966, 1_064_606, 1_067_060];
    // These have a Newton step that is far too long.
    let flat = [1_037_217, 1_045_742];
    check_each(
        cases(150).chain(solids).chain(liquids).chain(flat),
        |seed| {
            let (model, fluid, pressure, mut rng) = random_case(seed);
            let mut solver = Solver::new(&model, &fluid, pressure).unwrap();
            let mut temperature = solver
                .onset(None)
                .map_err(|failure| failure.to_string())?
                .fluid
                .temperature;
            let formers: f64 = (0..fluid.fractions.len())
                .filter(|i| {
                    solver
                        .system
                        .solids()
                        .any(|kind| solver.system.members(kind).contains(i))
                })
                .map(|i| 100.0 * fluid.mass_fractions()[i])
                .sum();
            let mut before = 0.0;
            let mut state = None::<State>;
            let mut boiled = false;
            for _ in 0..6 {
                temperature -= rng.random_range(0.1..25.0);
                let (warm, reached) = solid(&mut solver, temperature, state.take())?;
                let (cold, _) = solid(&mut solver, temperature, None)?;
                ensure!(
                    (warm - cold).abs() < 1e-4,
                    "{warm} % on cooling but {cold} % directly, at {temperature} K"
                );
                // A vapour that condenses is more solvent, and may truly dissolve wax.
                boiled |= solver.system.can_split(FLUID, temperature + 25.0);
                ensure!(
                    warm >= before - 1e-9
                        || boiled && warm < before && condenses(&mut solver, temperature),
                    "solid fell from {before} to {warm} % at {temperature} K"
                );
                ensure!(
                    warm <= formers + 1e-9,
                    "{warm} % solid from {formers} % of formers"
                );
                before = warm;
                state = Some(reached);
            }
            Ok(())
        },
    );
}

/// Whether the fluid was in several phases within the last step of cooling.
fn condenses(solver: &mut Solver, temperature: f64) -> bool {
    (0..=25).any(|above| {
        let state = solver.flash(temperature + f64::from(above), None).unwrap();
        phases::matters(&mut solver.system, &state).contains(&Matter::Vapour)
            || state
                .phases
                .iter()
                .filter(|phase| phase.kind == FLUID)
                .count()
                > 1
    })
}

/// The stability test skips starts. This one takes every pure start, and random ones, to the end.
#[test]
fn no_start_finds_a_phase_that_the_flash_missed() {
    // These have a solid between two neighbours, or one of less than a millionth of the feed.
    let hard = [211, 1229, 1799, 1892, 4607, 5462];
    check_each(cases(120).chain(hard), |seed| {
        let (model, fluid, pressure, mut rng) = random_case(seed);
        let mut solver = Solver::new(&model, &fluid, pressure).unwrap();
        let wat = solver
            .onset(None)
            .map_err(|failure| failure.to_string())?
            .fluid
            .temperature;
        let temperature = wat - rng.random_range(0.0..70.0);
        solid(&mut solver, temperature, None)?;
        let mut trial = Phase::default();
        for kind in solver
            .system
            .kinds()
            .filter(|&kind| kind != FLUID || solver.system.can_split(FLUID, temperature))
            .collect::<Vec<_>>()
        {
            let members = solver.system.members(kind).len();
            for start in 0..members + 5 {
                solver.define_trial_phase(&mut trial, kind, start % members);
                if start >= members {
                    trial
                        .ln_x
                        .iter_mut()
                        .for_each(|ln_x| *ln_x = rng.random_range(-8.0..0.0));
                }
                solver
                    .minimize_tpd(&mut trial, 0.0)
                    .map_err(|failure| failure.to_string())?;
                ensure!(
                    trial.tpd > -1e-5,
                    "kind {kind} from start {start} has distance {} at {temperature} K",
                    trial.tpd
                );
            }
        }
        Ok(())
    });
}

#[test]
fn order_zeros_and_traces_change_nothing() {
    check_all(150, |seed| {
        let (model, fluid, pressure, _) = random_case(seed);
        let mut parts: Vec<_> = fluid
            .components
            .iter()
            .cloned()
            .zip(fluid.fractions.clone())
            .collect();
        parts.reverse();
        let light = if model.preset.starts_with("provost") {
            "C26"
        } else {
            "C12"
        };
        let added = [("n-C33", 0.0), ("C7", 1e-12), (light, 1e-12)];
        parts.extend(
            added.map(|(name, amount)| {
                (crate::fluid::Library::built_in().get(name).unwrap(), amount)
            }),
        );
        let results = [
            fluid.clone(),
            Fluid::new(parts, crate::fluid::Basis::Mole).unwrap(),
        ]
        .map(|fluid| {
            let mut solver = Solver::new(&model, &fluid, pressure).unwrap();
            let wat = solver
                .onset(None)
                .map_err(|failure| failure.to_string())?
                .fluid
                .temperature;
            Ok::<_, String>((wat, solid(&mut solver, wat.round() - 20.3, None)?.0))
        });
        let [plain, altered] = results;
        let plain = plain?;
        let altered = altered?;
        ensure!(
            (plain.0 - altered.0).abs() < 1e-5 && (plain.1 - altered.1).abs() < 1e-4,
            "{plain:?} became {altered:?}"
        );
        Ok(())
    });
}

#[test]
fn a_pure_component_freezes_at_once() {
    for name in Model::presets() {
        let model = Model::preset(name).unwrap();
        let fluid = Fluid::from_moles([("C28", 1.0)]).unwrap();
        let mut solver = Solver::new(&model, &fluid, P0).unwrap();
        let onset = solver.onset(None).unwrap();
        let wat = onset.fluid.temperature;
        assert!((315.0..337.0).contains(&wat), "{name}: {wat}");
        assert_eq!(solid(&mut solver, wat + 1e-4, None).unwrap().0, 0.0);
        assert!((solid(&mut solver, wat - 1e-4, None).unwrap().0 - 100.0).abs() < 1e-9);
        assert!((solver.detection(&onset, 5.0, None).unwrap().temperature - wat).abs() < 1e-5);
    }
}

#[test]
fn an_exact_eutectic_freezes_at_once() {
    for (name, first, second) in [
        ("multisolid", "C20", "C24"),
        ("polymorph", "naphthalene", "C20"),
        ("coutinho2000", "C18", "C26"),
    ] {
        let model = Model::preset(name).unwrap();
        let mixture = |x: f64| Fluid::from_moles([(first, x), (second, 1.0 - x)]).unwrap();
        let wat = |x: f64| {
            Solver::new(&model, &mixture(x), P0)
                .unwrap()
                .onset(None)
                .unwrap()
                .fluid
                .temperature
        };
        let mut low = 0.01;
        let mut high = 0.999;
        for _ in 0..100 {
            let third = (high - low) / 3.0;
            if wat(low + third) < wat(high - third) {
                high -= third
            } else {
                low += third
            }
        }
        let fluid = mixture(low);
        let eutectic = wat(low);
        let mut solver = Solver::new(&model, &fluid, P0).unwrap();
        assert_eq!(
            solid(&mut solver, eutectic + 1e-4, None).unwrap().0,
            0.0,
            "{name}"
        );
        solid(&mut solver, eutectic, None).unwrap();
        let (amount, state) = solid(&mut solver, eutectic - 1e-4, None).unwrap();
        assert!(
            (amount - 100.0).abs() < 1e-9 && state.phases.len() == 2,
            "{name}: {amount}"
        );
    }
}

#[test]
fn a_fluid_without_formers_has_no_wat() {
    let fluid = Fluid::from_moles([("isooctane", 1.0), ("toluene", 1.0)]).unwrap();
    for name in Model::presets().filter(|name| !name.starts_with("provost")) {
        let mut solver = Solver::new(&Model::preset(name).unwrap(), &fluid, P0).unwrap();
        assert_eq!(solver.onset(None).err(), Some(Failure::NoFormers));
        assert_eq!(solid(&mut solver, 250.0, None).unwrap().0, 0.0);
    }
}

#[test]
fn a_supersaturated_vapour_drops_its_liquid() {
    let model = Model::preset("polymorph").unwrap();
    let fluid = Fluid::from_moles([("propane", 99.5), ("C40", 0.5)]).unwrap();
    for temperature in [354.0, 358.0, 366.0] {
        let mut solver = Solver::new(&model, &fluid, 2.63).unwrap();
        let state = solver.flash(temperature, None).unwrap();
        let matters = phases::matters(&mut solver.system, &state);
        assert!(
            matters.len() == 2
                && matters.contains(&Matter::Vapour)
                && matters.contains(&Matter::Liquid)
        );
    }
}
