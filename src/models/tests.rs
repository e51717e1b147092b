use super::*;
use crate::math::Square;
use crate::math::semiseparable::{SIDES, Semiseparable, Sides};

fn models() -> Vec<(Model, Fluid, f64)> {
    let dead = Fluid::from_moles([
        ("toluene", 2.0),
        ("decalin", 1.0),
        ("C10", 4.0),
        ("C17", 1.0),
        ("C18", 1.0),
        ("C21", 0.7),
        ("C30", 0.3),
    ])
    .unwrap();
    let gases = Fluid::from_moles([("methane", 5.0), ("CO2", 1.0), ("propane", 1.0)]).unwrap();
    let ternary = Fluid::from_moles([("C7", 6.0), ("C26", 3.0), ("C28", 1.0)]).unwrap();
    let case = |name: &str| {
        let mut model = Model::preset(name).unwrap();
        let _ = model.set("xi", 0.02);
        let _ = model.set("ring_energy", 10.0);
        match name {
            "polymorph" | "sansot2005" | "multisolid" => {
                vec![
                    (model.clone(), dead.clone(), 0.1),
                    (model, dead.blend(&gases, 0.4).unwrap(), 20.0),
                ]
            }
            "provost1998-nrtl" | "provost1998-margules" => vec![(model, ternary.clone(), 0.1)],
            _ => vec![(model, dead.clone(), 0.1)],
        }
    };
    Model::presets().flat_map(case).collect()
}

/// Curvatures must match differences of ln φ, be symmetric, and obey Gibbs-Duhem.
#[test]
fn every_phase_model_is_thermodynamically_consistent() {
    for (model, fluid, pressure) in models() {
        let mut system = model.system(&fluid, pressure).unwrap();
        system.set_temperature(290.0);
        for kind in system.kinds() {
            let mut x = fluid.fractions[system.members(kind)].to_vec();
            crate::math::normalise(&mut x);
            let n = x.len();
            let mut curvature = Square::default();
            system.curvature(kind, &x, &(0..n).collect::<Vec<_>>(), &mut curvature);
            for j in 0..n {
                let [more, less] = [1e-6, -1e-6].map(|step| {
                    let mut moved = x.clone();
                    moved[j] += step;
                    crate::math::normalise(&mut moved);
                    let mut ln_phi = vec![0.0; n];
                    system.ln_phi(kind, &moved, &mut ln_phi);
                    ln_phi
                });
                let slopes: Vec<f64> = more
                    .iter()
                    .zip(&less)
                    .map(|(more, less)| (more - less) / 2e-6)
                    .collect();
                assert!(
                    crate::math::dot(&x, &slopes).abs() < 1e-6,
                    "{} kind {kind}",
                    model.preset
                );
                for i in 0..n {
                    let tolerance = 1e-5 * (1.0 + slopes[i].abs());
                    assert!(
                        (curvature[(i, j)] - slopes[i]).abs() < tolerance,
                        "{} kind {kind} ({i}, {j})",
                        model.preset
                    );
                    assert!((curvature[(i, j)] - curvature[(j, i)]).abs() < tolerance);
                }
            }
        }
    }
}

#[test]
fn a_running_hessian_solves_as_the_dense_one() {
    let mut compared = 0;
    for (model, fluid, pressure) in models() {
        let mut system = model.system(&fluid, pressure).unwrap();
        system.set_temperature(290.0);
        for kind in system.solids() {
            let mut x = fluid.fractions[system.members(kind)].to_vec();
            crate::math::normalise(&mut x);
            let (n, mut running) = (x.len(), Semiseparable::default());
            if !system.running_hessian(kind, &x, &mut running) {
                continue;
            }
            // The Hessian of a phase is singular along its own composition.
            running.rows.iter_mut().for_each(|row| row.diagonal += 1.0);
            assert!(running.factor());
            let side = |i: usize| std::array::from_fn(|k| ((i + 1) as f64).powi(k as i32 - 1));
            let mut solutions: Vec<Sides> = (0..n).map(side).collect();
            running.solve(&mut solutions);
            let mut dense = Square::default();
            system.curvature(kind, &x, &(0..n).collect::<Vec<_>>(), &mut dense);
            for (i, k) in (0..n).flat_map(|i| (0..SIDES).map(move |k| (i, k))) {
                let coupled: f64 = (0..n)
                    .map(|j| (dense[(i, j)] - 1.0) * solutions[j][k])
                    .sum();
                let product = coupled + (1.0 + x[i].recip()) * solutions[i][k];
                assert!((product - side(i)[k]).abs() < 1e-9, "{}", model.preset);
            }
            compared += 1;
        }
    }
    assert!(compared > 3);
}

#[test]
fn a_missing_pair_is_refused_by_name() {
    let fluid = Fluid::from_moles([("toluene", 0.9), ("C28", 0.1)]).unwrap();
    for (preset, name) in [
        ("provost1998-nrtl", "nrtl_dg12/n-C28/toluene"),
        ("provost1998-margules", "margules_a/n-C28/toluene"),
    ] {
        let failure = Model::preset(preset).unwrap().system(&fluid, 0.1).err();
        assert_eq!(failure, Some(Failure::MissingParameter(name.into())));
    }
}

#[test]
fn a_specific_value_wins_over_a_general_one_set_with_it() {
    let mut model = Model::preset("provost1998-margules").unwrap();
    model
        .set_all(
            [("margules_a/C28/heptane", 5.0), ("margules_a", 7.0)],
            &Library::built_in(),
        )
        .unwrap();
    let given = model.to_parts().parameters;
    let a: Vec<_> = given
        .iter()
        .filter(|(name, _)| name.starts_with("margules_a"))
        .map(|(name, value)| (name.as_str(), *value))
        .collect();
    assert_eq!(a, [("margules_a", 7.0), ("margules_a/n-C28/n-C7", 5.0)]);
}
