//! The solvers, through the library. `scripts/benchmark` times whole commands against the peers.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use waxfit::{Fluid, Model, Pressure, Result, Temperature};

/// Decane and a falling series of n-alkanes, with methane if `gas` is not zero.
fn oil(components: i32, gas: f64) -> Result<Fluid> {
    let first = 18.min(102 - components);
    let chains: Vec<(String, f64)> = (first..first + components - 1)
        .map(|n| (format!("n-C{n}"), 0.88f64.powi(n - first)))
        .collect();
    Fluid::from_moles(
        chains
            .iter()
            .map(|(name, amount)| (name.as_str(), *amount))
            .chain([("decane", 30.0), ("methane", gas)]),
    )
}

fn solvers(criterion: &mut Criterion) -> Result<()> {
    let (cold, line) = (Temperature::from_kelvin(280.0)?, Pressure::from_mpa(5.0)?);
    for (preset, gas, components) in [
        ("polymorph", 0.0, 10),
        ("polymorph", 0.0, 20),
        ("polymorph", 0.0, 90),
        ("polymorph", 20.0, 90),
        ("sansot2005", 20.0, 20),
        ("coutinho-wilson", 0.0, 20),
        ("coutinho2000", 0.0, 20),
    ] {
        let (model, fluid) = (Model::preset(preset)?, oil(components, gas)?);
        let (state, pressure) = if gas > 0.0 {
            ("live", line)
        } else {
            ("dead", Pressure::ATMOSPHERIC)
        };
        model
            .wat(&fluid, pressure)
            .and(model.flash(&fluid, cold, pressure))?;
        let mut group = criterion.benchmark_group(format!("{preset}, {state}"));
        group.bench_function(BenchmarkId::new("wat", components), |bencher| {
            bencher.iter(|| model.wat(&fluid, pressure))
        });
        group.bench_function(BenchmarkId::new("flash", components), |bencher| {
            bencher.iter(|| model.flash(&fluid, cold, pressure))
        });
    }
    Ok(())
}

fn kernels(criterion: &mut Criterion) {
    solvers(criterion).expect("every case solves");
}

criterion_group!(benches, kernels);
criterion_main!(benches);
