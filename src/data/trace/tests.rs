//! Seeded tests that no damaged export makes a reader panic or hang.

use super::{Scan, read};
use crate::data::{File, Purpose, Reading, Sheet};
use crate::error::Result;
use crate::study::dsc;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// What stands above the readings, what separates them, and what stands below.
const EXPORTS: [(&str, &str, &str); 5] = [
    (
        "#EXO:+1\n#SAMPLE MASS /mg:8\n#SEG. 1:70°C/2.0(K/min)/30°C\n##Time/min;Temp./°C;DSC/mW\n",
        ";",
        "",
    ),
    (
        "Size\t8\tmg\nExotherm\tUp\nSig1\tTime (min)\nSig2\tTemperature (°C)\nSig3\tHeat Flow (mW)\nStartOfData\n",
        "\t",
        "-1\t0\t0\n",
    ),
    (
        "Sample Mass,8 mg\nExotherm,Up\n[step]\nRamp\nTime,Temperature,Heat Flow\nmin,°C,mW\n",
        ",",
        "[step]\n",
    ),
    (
        "^exo\nCurve Values:\n t Ts Value\n [min] [°C] [mW]\n",
        "  ",
        "Sample:\n oil, 8.0 mg\n",
    ),
    (
        "Exo up\nInitial Mass : 8 mg\nTime (min);Furnace Temperature (°C);HeatFlow (mW)\n",
        ";",
        "",
    ),
];
const DAMAGE: [&str; 22] = [
    "",
    "\n",
    "\t",
    ";",
    ",",
    "\"",
    "-",
    "[",
    "]",
    ":",
    "é",
    "°",
    "1e308",
    "-1e308",
    "1e-320",
    "nan",
    "999",
    "\n[step]\n",
    "\nCurve Values:\n",
    "\nStartOfData\n",
    "\nSig99999999999999999999\tx\n",
    "\n##Temp\n",
];

/// A step of 0.3 J/(g K) at 50 °C.
fn export((above, separator, below): (&str, &str, &str)) -> String {
    let row = |step: u32| {
        let minutes = 0.25 * f64::from(step);
        let celsius = 70.0 - 2.0 * minutes;
        let milliwatts = if celsius < 50.0 { 0.58 } else { 0.5 };
        format!("{minutes}{separator}{celsius}{separator}{milliwatts}\n")
    };
    format!("{above}{}{below}", (0..70).map(row).collect::<String>())
}

fn wat(text: String) -> Result<f64> {
    let file = File::in_memory("scan", text.into_bytes());
    let reading = Reading::default();
    let sheet = Sheet::read(&file, &reading, Purpose::Any, &[])?;
    let trace = read(&file, &sheet, &reading, &Scan::default())?.trace;
    let found = dsc::interpret(&trace, dsc::USUAL_WAX_ENTHALPY, &|kelvin| {
        kelvin.to_string()
    })?;
    assert!(
        found
            .curve
            .iter()
            .all(|amount| (amount.solid + amount.uncertainty).is_finite())
    );
    Ok(found.wat)
}

#[test]
fn a_damaged_export_is_read_or_refused() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for layout in EXPORTS {
        let whole = export(layout);
        assert!(
            (wat(whole.clone()).unwrap() - 323.15).abs() < 0.6,
            "{whole}"
        );
        for _ in 0..200 {
            let mut text = whole.clone();
            for _ in 0..rng.random_range(1..4) {
                // Half of the damage falls on the preamble.
                let reach = if rng.random() {
                    layout.0.len()
                } else {
                    text.len()
                };
                let start = text.floor_char_boundary(rng.random_range(0..=reach));
                let length = [0, 1, 5, 40, text.len()][rng.random_range(0..5)];
                let end = text.floor_char_boundary(start + length);
                text.replace_range(start..end, DAMAGE[rng.random_range(0..DAMAGE.len())]);
            }
            if let Ok(wat) = wat(text.clone()) {
                assert!(wat.is_finite(), "{text}");
            }
        }
    }
}

#[test]
fn an_export_keeps_to_the_limit_on_columns() {
    for (above, separator, _) in EXPORTS {
        let row = vec!["1"; crate::limits::COLUMNS + 1].join(separator);
        let refusal = wat(format!("{above}{row}\n")).unwrap_err().to_string();
        assert!(refusal.contains("limit"), "{above}: {refusal}");
    }
}
