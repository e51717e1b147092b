//! A program written against the library of fe586aa. It uses every public item, and is never edited.

use std::path::Path;
use waxfit::{
    CampaignResults, Correlation, Decimal, Distribution, Equilibrium, Error, Exotherm, Extent, Failure, Fit, FitOptions, Fluid,
    Fluids, Instrument, Interrupt, Matter, Measurements, Model, Objective, ParameterEstimate, ParameterSpec, Phase, PointResult,
    PosteriorEstimate, Pressure, ReadOptions, Reading, Recipe, Residual, Result, Results, Scan, Source, Split, Statistics, Status,
    Summary, Table, Temperature, TuneOptions, Unit, Validation, Value, Wat, WaxTable, run_campaign, tune,
};

type Numbers = Vec<(&'static str, f64)>;

/// The program's numbers, by name. It reads from `stored`, and writes into `out`.
pub fn run(stored: &Path, out: &Path) -> Result<Numbers> {
    let model = Model::from_yaml("version: 2\nmodel: {preset: polymorph}")?;
    choices();
    errors(&model)?;
    Ok([predictions(&model, stored)?, fits(&model, stored)?, studies(&model, stored, out)?].concat())
}

fn first(table: &Table, column: &str) -> f64 {
    match table.column(column).unwrap().next().unwrap() {
        Value::Number(number) => number,
        Value::Text(text) => panic!("{column} is {text}"),
        Value::Empty => panic!("{column} is empty"),
    }
}

fn table(results: &Results, name: &str) -> Table {
    results.tables().find(|(own, _)| *own == name).unwrap().1
}

fn mixture() -> Result<Fluid> {
    Fluid::from_masses([("decane", 80.0), ("n-C24", 12.0), ("n-C25", 8.0)])
}

/// What needs only to compile, or to keep its name.
fn choices() {
    let _ = [Objective::LeastSquares, Objective::Absolute, Objective::Huber, Objective::SoftL1, Objective::Cauchy];
    let _ = [Split::HoldOut, Split::KFold, Split::LeaveOneSystemOut, Split::LeaveOneSourceOut];
    let _ = ([Residual::Temperature, Residual::Activity], [Distribution::Exponential, Distribution::Gamma]);
    let _ = ([Decimal::Point, Decimal::Comma], [Exotherm::Up, Exotherm::Down]);
    let _ = [Unit::Kelvin, Unit::MassPercent, Unit::MolePercent, Unit::Gamma, Unit::Megapascal, Unit::Percent];
    let _ = [Status::Ok, Status::NoWax, Status::OutOfRange, Status::Failed];
    let _ = [Instrument::Equilibrium, Instrument::FreezingPoint, Instrument::CloudPoint, Instrument::Microscope, Instrument::Dsc];
    let _ = [Failure::OutOfRange(String::new()), Failure::MissingParameter(String::new()), Failure::NoFormers];
    let _ = [Failure::NoSolid(0.0), Failure::PhaseAbsent(""), Failure::Undefined, Failure::NotConverged(""), Failure::Interrupted];
    assert_eq!([Unit::Kelvin.name(), Status::Ok.name(), Instrument::CloudPoint.name()], ["K", "ok", "cloud-point"]);

    let reading = Reading::default();
    let _: [Option<String>; 5] = [reading.sheet, reading.range, reading.encoding, reading.basis, reading.solvent];
    let recipe = Recipe::default();
    let _: [Option<f64>; 13] = [
        recipe.molar_mass_g_mol, recipe.paraffin_mass_pct, recipe.aromatic_mass_pct, recipe.heaviest_mass_pct,
        recipe.paraffin_share, recipe.paraffin_decay, recipe.wax_mass_pct, recipe.gamma_shape, recipe.gas_mole_pct,
        recipe.gor_sm3_sm3, recipe.gor_scf_bbl, recipe.density_g_cm3, recipe.api_gravity,
    ];
    let scan: Scan = TuneOptions::default().scan;
    let _: (Option<Exotherm>, [Option<f64>; 3]) = (scan.exotherm, [scan.scan_rate, scan.sample_mass, scan.wax_enthalpy]);
    let spec = ParameterSpec::default();
    let _: ([bool; 2], Option<f64>) = ([spec.fixed, spec.per_group], spec.log_prior);
    let options = FitOptions::default();
    let _: ([Vec<String>; 2], Option<f64>) = ([options.equal_weight, options.cluster], options.scale);
    let _: Option<f64> = ReadOptions::default().threshold_mass_pct;
}

fn errors(model: &Model) -> Result<()> {
    match Model::preset("coutinho2000")?.wat(&mixture()?, "100bar".parse()?) {
        Err(Error::Failed(failure)) => assert!(failure.is_out_of_range()),
        other => panic!("{other:?}"),
    }
    match Model::preset("coutinho") {
        Err(Error::Input { place, cause, fix, .. }) => {
            let [place, cause, fix]: [String; 3] = [place.to_string(), cause, fix];
            assert!(place.is_empty() && !cause.is_empty() && !fix.is_empty());
        }
        other => panic!("{other:?}"),
    }
    match Model::from_file("absent.yaml") {
        Err(Error::Io { path, source, .. }) => assert!(path == "absent.yaml" && source.kind() == std::io::ErrorKind::NotFound),
        other => panic!("{other:?}"),
    }
    let interrupt = Interrupt::default();
    interrupt.trigger();
    let stopped = model.wax_table("oil", &mixture()?, &Extent::default(), &interrupt);
    assert!(matches!(stopped, Err(Error::Failed(Failure::Interrupted))));
    Ok(())
}

fn predictions(model: &Model, stored: &Path) -> Result<Numbers> {
    let (pressure, cold) = (Pressure::from_mpa(25.0)?, Temperature::from_kelvin(280.0)?);
    let mut options = ReadOptions::default();
    options.recipe.extend_to = Some(60);
    options.recipe.split = Some(Distribution::Gamma);
    options.recipe.gor_sm3_sm3 = Some(40.0);
    options.gas = Some(Fluid::from_moles([("methane", 1.0)])?);
    let fluids = Fluids::read(Source::Path(stored.join("dead.csv")), &options)?;
    let _: &[String] = fluids.notices();
    assert_eq!(fluids.iter().map(|(name, _)| name).collect::<Vec<_>>(), ["dead"]);
    let (live, oil) = (fluids.get("dead")?, mixture()?);

    let onset: Wat = model.wat(&oil, Pressure::ATMOSPHERIC)?;
    let [low, high] = onset.band().unwrap();
    assert!(onset.why_no_band().is_none() && !onset.crystal_form().is_empty());
    assert!(Model::presets().any(|name| name == "polymorph") && Model::default().wat(&oil, pressure).is_ok());
    let _: Vec<&'static str> = model.cautions(live, pressure);
    let mut shifted = model.clone();
    shifted.set("temperature_shift", 1.0)?;
    let saved = Model::from_yaml(&shifted.to_yaml()?)?;

    let split: Equilibrium = model.flash(live, cold, "2MPa".parse()?)?;
    for phase in split.phases() {
        let is_solid = match phase.matter() {
            Matter::Vapour | Matter::Liquid => false,
            Matter::Solid => true,
        };
        assert_eq!(phase.crystal_form().is_some(), is_solid);
        assert!((phase.mole_fractions().map(|(_, x)| x).sum::<f64>() - 1.0).abs() < 1e-9);
    }
    let vapour = split.phases().iter().filter(|phase| phase.matter() == Matter::Vapour).map(Phase::amount).sum();

    let wats: Results = model.wats(live, &[pressure], None, Some(Instrument::Dsc))?;
    let curve = model.curve(live, &[cold, "0C".parse()?], &[pressure])?;
    let envelope = model.envelope(&oil, &[cold], &[pressure], Some(0.5), None)?;
    assert!(curve.svg(curve.figures().next().unwrap())?.contains("<svg") && curve.failures().is_empty());
    assert!(table(&curve, "").names().any(|name| name == "T_K") && !table(&curve, "").to_string().is_empty());
    let _: &[String] = curve.warnings();

    let mut extent = Extent::default();
    (extent.percentile, extent.points) = (Some(90.0), Some(3));
    (extent.min_pressure, extent.max_pressure) = (Some("1MPa".parse()?), Some(pressure));
    (extent.min_temperature, extent.max_temperature) = (Some(cold), Some("60C".parse()?));
    let drawn = Model::from_file(stored.join("draws.parameters.yaml"))?;
    let wax: WaxTable = drawn.wax_table("oil", &oil, &extent, &Interrupt::default())?;
    assert!(wax.to_olga().contains("'oil'"));

    Ok(vec![
        ("molar_mass", oil.molar_mass()),
        ("components", oil.mole_fractions().count() as f64),
        ("pressure", pressure.mpa()),
        ("onset", onset.temperature().celsius()),
        ("low", low.kelvin()),
        ("high", high.kelvin()),
        ("saved", saved.wat(live, pressure)?.temperature().kelvin()),
        ("threshold", model.wat_at_threshold(live, pressure, 0.1)?.temperature().kelvin()),
        ("cloud_point", model.wat_seen_by(live, pressure, Instrument::CloudPoint)?.temperature().kelvin()),
        ("solid_beside_vapour", split.solid_mass_pct()),
        ("vapour", vapour),
        ("dsc", first(&table(&wats, ""), "wat_K")),
        ("curve", first(&table(&curve, ""), "solid_mass_pct")),
        ("envelope", first(&table(&envelope, ""), "T_K")),
        ("percentile", first(&wax.grid(), "cloud_point_C")),
    ])
}

fn fits(model: &Model, stored: &Path) -> Result<Numbers> {
    let read = Fluids::read(stored.join("mixture.csv"), &ReadOptions::default())?;
    let fluids: Fluids = [("mixture".to_owned(), read.get("mixture")?.clone())].into_iter().collect();
    let mut options = ReadOptions::default();
    options.instrument = Some(Instrument::Microscope);
    options.reading.decimal = Some(Decimal::Comma);
    options.reading.columns.insert("seen".into(), "T_C".into());
    let typed = Source::Memory("typed.csv".into(), b"seen;P_MPa;u_T_K\n31,5;15;0,5\n33,9;25;0,5\n".to_vec());
    let measurements = Measurements::read(stored.join("mixture_measured.csv"), Some(&fluids), &ReadOptions::default())?
        .and(Measurements::read(typed, Some(&fluids), &options)?);
    let _: &[String] = measurements.notices();

    let validation: Validation = model.validate(&measurements)?;
    let point: PointResult = validation.points().last().unwrap();
    assert!(point.unit == Unit::Kelvin && point.status == Status::Ok && point.failure.is_none());
    let summary: Summary = validation.summaries()[0];
    assert_eq!((summary.unit, summary.n, summary.failed, summary.out_of_range), (Some(Unit::Kelvin), 8, 0, 0));
    let deviations: Statistics = summary.deviations.unwrap();
    let _: &[String] = validation.warnings();

    let mut options = FitOptions::new([("temperature_shift", 0.0)]);
    let mut scale = ParameterSpec::default();
    (scale.start, scale.prior, scale.bounds) = (Some(1.0), Some(0.05), Some([Some(0.5), None]));
    options.parameters.push(("enthalpy_scale".into(), scale));
    (options.residual, options.objective) = (Residual::Temperature, Objective::LeastSquares);
    (options.starts, options.seed, options.interrupt) = (Some(1), Some(3), Interrupt::default());
    (options.profile, options.bootstrap, options.cross_validation) = (true, Some(20), Some(Split::KFold));
    let fit: Fit = model.fit(&measurements, &options)?;
    let shift: &ParameterEstimate = &fit.parameters()[0];
    assert!(shift.name == "temperature_shift" && shift.group.is_none() && shift.posterior.is_none());
    assert!(shift.bootstrap_std_error.unwrap() > 0.0 && shift.bootstrap_interval.is_some_and(|[low, high]| low < high));
    let correlation: &Correlation = &fit.correlations()[0];
    assert!(correlation.group.is_none() && correlation.names == ["temperature_shift", "enthalpy_scale"]);
    assert!(fit.validation().summaries()[0].held_out.is_some());

    // Draws differ between machines, so they are held only to the estimate.
    let mut options = FitOptions::new([("temperature_shift", 0.0)]);
    options.posterior = Some(100);
    let sampled = Model::preset("ghafourian2026")?.fit(&measurements_of(stored, &fluids)?, &options)?;
    let estimate = &sampled.parameters()[0];
    let posterior: PosteriorEstimate = estimate.posterior.unwrap();
    assert!((posterior.mean - estimate.value).abs() < posterior.std_deviation && posterior.interval[0] < posterior.interval[1]);
    assert!(posterior.r_hat < 1.5 && posterior.effective_samples > 10.0);

    Ok(vec![
        ("measured", point.measured),
        ("calculated", point.calculated.unwrap()),
        ("band", point.band.unwrap()[1]),
        ("n", deviations.n as f64),
        ("aad", deviations.aad),
        ("bias", deviations.bias),
        ("rms", deviations.rms),
        ("max", deviations.max),
        ("deviation", first(&table(&validation.results()?, "points"), "deviation")),
        ("fit_shift", shift.value),
        ("fit_std_error", shift.std_error.unwrap()),
        ("fit_interval", shift.interval.unwrap()[0]),
        ("fit_profile", shift.profile[1].unwrap()),
        ("fit_correlation", correlation.coefficient.unwrap()),
        ("fit_table", first(&fit.table(), "value")),
        ("fit_aad", first(&table(&fit.results()?, "summary"), "aad")),
        ("fit_onset", fit.model().wat(read.get("mixture")?, Pressure::ATMOSPHERIC)?.temperature().kelvin()),
    ])
}

fn measurements_of(stored: &Path, fluids: &Fluids) -> Result<Measurements> {
    Measurements::read(stored.join("mixture_measured.csv"), Some(fluids), &ReadOptions::default())
}

fn studies(model: &Model, stored: &Path, out: &Path) -> Result<Numbers> {
    let pressure = Pressure::from_mpa(25.0)?;
    let mut options = TuneOptions::default();
    (options.read, options.interrupt) = (ReadOptions::default(), Interrupt::default());
    (options.fluid, options.model) = (Some("pvt".into()), Some(model.clone()));
    (options.pressure, options.temperature) = (Some(pressure), Some("4C".parse()?));
    options.out = Some(out.join("tuned"));
    let (tuned, results): (Model, Results) = tune(stored.join("pvt.csv"), [stored.join("wax.csv")], &options)?;
    assert!(!results.findings().is_empty() && out.join("tuned/tuned.parameters.yaml").exists());
    let fluids = Fluids::read(stored.join("pvt.csv"), &ReadOptions::default())?;

    let campaigns: Vec<CampaignResults> = run_campaign(stored.join("stages.yaml"), Some(&out.join("run")), &Interrupt::default())?;
    let campaign = &campaigns[0];
    assert!(campaign.name() == "stages" && out.join("run/index.html").exists());

    Ok(vec![
        ("tune_share", first(&table(&results, ""), "value")),
        ("tune_onset", tuned.wat(fluids.get("pvt")?, pressure)?.temperature().kelvin()),
        ("campaign_onset", first(&table(&campaign.results(), "onset"), "wat_K")),
        ("campaign_claim", first(&campaign.claims(), "calculated")),
        ("campaign_model", campaign.model("fitted")?.wat(&mixture()?, pressure)?.temperature().kelvin()),
    ])
}
