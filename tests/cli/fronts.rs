//! One input gives one answer from the command, a campaign and the library. `python/tests` does the same for Python.

use crate::support::*;
use waxfit::{FitOptions, Instrument, Measurements, Model, ReadOptions};

/// A table of measurements with its fluids, and the same choices in the words of each front.
struct Case {
    points: &'static str,
    fluids: Option<&'static str>,
    flags: &'static str,
    keys: &'static str,
    set: fn(&mut ReadOptions),
}

const PLAIN: Case = Case {
    points: "wax.csv",
    fluids: Some("pvt.csv"),
    flags: "",
    keys: "",
    set: |_| {},
};

impl Case {
    fn command(&self) -> String {
        let fluids = self
            .fluids
            .map(|file| format!("--fluids {file}"))
            .unwrap_or_default();
        format!("validate {} {fluids} {}", self.points, self.flags)
    }

    fn write_campaign(&self, desk: &Desk) {
        let fluids = self
            .fluids
            .map(|file| format!("fluids: {file}, "))
            .unwrap_or_default();
        let dataset = format!("{{file: {}, {fluids}{}}}", self.points, self.keys);
        desk.write(
            "c.yaml",
            format!(
                "version: 1\ndatasets: {{d: {dataset}}}\nstages: {{s: {{validate: {{data: d}}}}}}\n"
            ),
        );
    }

    fn library(&self, desk: &Desk) -> waxfit::Result<Vec<f64>> {
        let mut options = ReadOptions::default();
        (self.set)(&mut options);
        let (model, points) = (Model::default(), desk.path(self.points));
        let measured = match self.fluids {
            Some(fluids) => Measurements::read_with(
                vec![points.into()],
                desk.path(fluids).into(),
                &options,
                &model,
            )?,
            None => Measurements::read(points, None, &options)?,
        };
        Ok(model
            .validate(&measured)?
            .points()
            .filter_map(|point| point.calculated)
            .collect())
    }
}

fn desk() -> Desk {
    let desk = Desk::with("fronts");
    desk.write("wats.csv", "WAT (°C)\n27\n");
    desk
}

#[test]
fn awkward_inputs_give_one_answer() {
    let desk = desk();
    desk.ok("tune pvt.csv --measured wax.csv");
    let cases = [
        PLAIN,
        Case {
            flags: "--stock-tank false",
            keys: "stock_tank: false",
            set: |own| own.stock_tank = Some(false),
            ..PLAIN
        },
        Case {
            points: "oil_column.csv",
            ..PLAIN
        },
        Case {
            fluids: Some("out/tuned.parameters.yaml"),
            ..PLAIN
        },
        Case {
            flags: "--paraffin-share 0.2",
            keys: "recipe: {paraffin_share: 0.2}",
            set: |own| own.recipe.paraffin_share = Some(0.2),
            ..PLAIN
        },
        Case {
            points: "wats.csv",
            flags: "--instrument dsc",
            keys: "instrument: dsc",
            set: |own| own.instrument = Some(Instrument::Dsc),
            ..PLAIN
        },
        Case {
            points: "wats.csv",
            fluids: Some("quote_fluids.csv"),
            flags: "--fluid 'Well \"A\" 12'",
            keys: "fluid: Well \"A\" 12",
            set: |own| own.fluid = Some("Well \"A\" 12".into()),
        },
    ];
    let mut answers: Vec<Vec<f64>> = Vec::new();
    for case in cases {
        let command = column(&desk.json(&case.command())["points"], "calculated");
        assert_eq!(case.library(&desk).unwrap(), command, "{}", case.command());
        case.write_campaign(&desk);
        desk.ok("run c.yaml --out run");
        let campaign = desk.rows("run/c/s.points.csv");
        assert_eq!(campaign.len(), command.len());
        campaign
            .iter()
            .zip(&command)
            .for_each(|(row, value)| near(number(row, "calculated"), *value, 1e-8));
        assert!(
            !answers.contains(&command),
            "{} changes nothing",
            case.command()
        );
        answers.push(command);
    }
}

#[test]
fn a_choice_that_would_do_nothing_is_refused_by_each() {
    let desk = desk();
    let on_mixture = Case {
        points: "wats.csv",
        fluids: Some("mix.csv"),
        ..PLAIN
    };
    let cases = [
        Case {
            points: "weighted.csv",
            fluids: None,
            flags: "--molar-mass 200",
            keys: "recipe: {molar_mass_g_mol: 200}",
            set: |own| own.recipe.molar_mass_g_mol = Some(200.0),
        },
        Case {
            points: "weighted.csv",
            ..PLAIN
        },
        Case {
            points: "oil_column.csv",
            flags: "--instrument dsc",
            keys: "instrument: dsc",
            set: |own| own.instrument = Some(Instrument::Dsc),
            ..PLAIN
        },
        Case {
            flags: "--sheet 2",
            keys: "sheet: '2'",
            set: |own| own.reading.sheet = Some("2".into()),
            ..PLAIN
        },
        Case {
            flags: "--basis mole_pct",
            keys: "basis: mole_pct",
            set: |own| own.reading.basis = Some("mole_pct".into()),
            ..PLAIN
        },
        Case {
            flags: "--density 0.85",
            keys: "recipe: {density_g_cm3: 0.85}",
            set: |own| own.recipe.density_g_cm3 = Some(0.85),
            ..on_mixture
        },
        Case {
            flags: "--aromatic-mass-pct 5",
            keys: "recipe: {aromatic_mass_pct: 5}",
            set: |own| own.recipe.aromatic_mass_pct = Some(5.0),
            ..on_mixture
        },
    ];
    for case in cases {
        let refusal = desk.exits(2, &case.command()).err;
        assert!(
            refusal.contains("--") && refusal.contains("has no effect") && !refusal.contains('`'),
            "{refusal}"
        );
        case.write_campaign(&desk);
        desk.refuses("run c.yaml", &["has no effect"]);
        says(
            &case.library(&desk).unwrap_err().to_string(),
            &["has no effect"],
        );
    }
    for line in [
        "run idle_recipe.yaml",
        "wat mix.csv --set kij/C1/C10=0.1",
        "wat mix.csv --set paraffin_share=0.1",
        "regress line.csv --formula v=a*u --start a=1 --model won1986",
        "tune pvt.csv --measured wax.csv --scan-rate 5",
    ] {
        desk.refuses(line, &["has no effect"]);
    }
}

#[test]
fn a_weight_counts_as_so_many_copies_of_its_row() {
    let desk = desk();
    desk.ok("run fit_weight.yaml regress_weight.yaml");
    let points = desk.rows("out/fit_weight/f.points.csv");
    let weighted: f64 = points
        .iter()
        .map(|row| number(row, "weight") * number(row, "deviation"))
        .sum();
    near(weighted / 102.0, 0.0, 0.01);
    let measured =
        Measurements::read(desk.path("weighted.csv"), None, &Default::default()).unwrap();
    let fit = Model::default()
        .fit(&measured, &FitOptions::new([("temperature_shift", 0.0)]))
        .unwrap();
    near(
        fit.parameters()[0].value,
        number(&desk.rows("out/fit_weight/f.csv")[0], "value"),
        1e-8,
    );

    near(
        number(&desk.rows("out/regress_weight/line.csv")[1], "value"),
        1.0,
        1e-4,
    );
    let line = desk.json("regress line.csv --formula v=a+b*u --start a=0,b=1 --weight wt");
    near(
        line["parameters"]["b"]["value"].as_f64().unwrap(),
        1.0,
        1e-4,
    );
}

#[test]
fn every_figure_and_shown_table_follows_the_units() {
    let desk = desk();
    desk.ok("run field_units.yaml");
    for stage in ["f", "g", "h", "r"] {
        let kelvin = number(
            &desk.rows(&format!("out/field_units/{stage}.summary.csv"))[0],
            "aad",
        );
        says(
            &desk.read(&format!("out/field_units/{stage}.summary.md")),
            &["°F", &format!("{:.2}", 1.8 * kelvin - 0.0045)[..3]],
        );
    }
    says(&desk.read("out/field_units/r.matrix.md"), &["°F"]);
    desk.ok("curve mix.csv --units field --out curve");
    for figure in [
        "out/field_units/h.corner.svg",
        "out/field_units/r.residuals.svg",
        "curve/curve.solid.svg",
    ] {
        let svg = desk.read(figure);
        assert!(svg.contains("(°F)") && !svg.contains("(K)"), "{figure}");
    }
}

#[test]
fn a_report_leads_with_the_warning_that_matters() {
    let desk = desk();
    let report = desk.read("pvt.csv").replace('\n', ",,lab\n") + "Total,100,,\n";
    let said = desk.write("report.csv", report).ok("wat report.csv").err;
    let lines: Vec<&str> = said.lines().collect();
    assert!(lines.len() <= 4, "{said}");
    says(
        lines[0],
        &["n-paraffin content is not measured", "--paraffin-share"],
    );
}

#[test]
fn a_fix_names_only_what_the_command_has() {
    let desk = desk();
    desk.write("odd.csv", "Grad,Wax (wt%)\n15,0.4\n");
    desk.refuses(
        "tune pvt.csv --measured odd.csv",
        &["odd.csv", "--measured-column"],
    );
    desk.refuses("tune quote_fluids.csv --measured wax.csv", &["fluid"]);
    desk.refuses("wat pvt.csv --molar-mass 5", &["--molar-mass is 5"]);
    let said = desk
        .exits(
            2,
            "regress line.csv --formula v=a+b*u --start a=0,b=1 --where u<1",
        )
        .err;
    assert!(!said.contains("prior"), "{said}");
}
