//! Writes known synthetic tables in many spellings. Each must be read rightly or be refused.

use super::fluids::{Fluids, Reader};
use super::{File, Purpose, Reading, Sheet, points};
use crate::error::Result;
use crate::fluid::{Fluid, Library};
use crate::measurement::Point;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use std::sync::Arc;

const TABLES: usize = 3000;
/// A reader that refused more than this share of the tables would be safe and useless.
const MOST_REFUSED: f64 = 0.15;
const ATMOSPHERE: f64 = 0.101325;
const TOTAL_WAX: f64 = 20.0;

/// A header, and how the true value is written under it.
type Spelling = (&'static str, fn(f64) -> f64);

/// From K.
const TEMPERATURE_UNITS: &[Spelling] = &[
    (" (K)", |k| k),
    ("/K", |k| k),
    ("_K", |k| k),
    (" (°C)", |k| k - 273.15),
    (" [degC]", |k| k - 273.15),
    (", °С", |k| k - 273.15),
    (" ℃", |k| k - 273.15),
    (" (°C) oil F", |k| k - 273.15),
    (" [°F]", |k| 1.8 * k - 459.67),
    (" (deg F) run 2", |k| 1.8 * k - 459.67),
];
const WATS: &str = "WAT|Cloud point|Measured WAT|Wax appearance temperature|WAT by DSC|Liquidus|Температура помутнения|\
    Punto de nube|Trübungspunkt|析蜡点|T|T_exp|Temperature|Température|Crystallization temperature";
const BARE: &str = "T|Temp.|Temperature|Temperatura|Температура|温度|Test temperature";
const OTHER_TEMPERATURES: &str = "Pour point|Flash point|Temperatura de fluidez|Температура застывания|Point d'écoulement|\
    Reservoir temperature|WAT calc|Predicted WAT|WAT depression|T_model|CFPP|Temperatura de inflamación|Gel temperature|倾点";
/// From MPa.
const PRESSURES: &[Spelling] = &[
    ("P_MPa", |p| p),
    ("Pressure (bar)", |p| 10.0 * p),
    ("Давление, МПа", |p| p),
    ("Test pressure [kPa]", |p| 1e3 * p),
    ("P (barg)", |p| 10.0 * (p - ATMOSPHERE)),
    ("Gauge pressure (bar)", |p| 10.0 * (p - ATMOSPHERE)),
    ("Druck (bar abs)", |p| 10.0 * p),
    ("P/10⁵ Pa", |p| 10.0 * p),
    ("p/105 Pa", |p| 10.0 * p),
    ("P (10^5 Pa)", |p| 10.0 * p),
    ("P [1e5 Pa]", |p| 10.0 * p),
    ("P (×10^6 Pa)", |p| p),
    ("P x 10^-5 (Pa)", |p| 10.0 * p),
    ("10⁻⁵ p/Pa", |p| 10.0 * p),
    ("P (100 kPa)", |p| 10.0 * p),
    ("P (0.1 MPa)", |p| 10.0 * p),
    ("P × 10^3 (kPa)", |p| p),
    ("Pressure (1000 psi)", |p| p / 6.894757),
    ("log P (bar)", |p| (10.0 * p).log10()),
];
/// Each states 20 MPa.
const TITLES_WITH_PRESSURE: &str = "WAT measured at 200 bar|Pressure: 20 MPa|Cloud points at 200 bar|P = 200 bara|\
    Test pressure (bar)¦200|Pressure¦200¦bar|WAT of the reservoir fluid at 20 MPa|Давление 20 МПа|\
    Sampled at 350 bar; measured at 200 bar|Live oil (200 bar)";
const IDLE_TITLES: &str = "Report 2024-117|Well A-10, 3 March|Bottomhole pressure: 300 bar|Sampled at 120 bar and 80 °C|\
    Reservoir pressure¦4500¦psia|Bubble point = 150 bar|Cooling rate 0.5 °C/min|Wax molecular weight¦380|Separator at 12 barg";
const OTHER_ROWS: &str = "Mean|Average|Std dev|SD|Standard deviation|Min|Max|Median|Mittelwert|Среднее|Moyenne|平均值|\
    Avg (n=3)|RSD %|Pour point|Flash point (ASTM D93)|CFPP|Desviación estándar|Repeatability";

/// Grams of octacosane in a gram of toluene, from the mole fraction.
fn mass_ratio(x: f64) -> f64 {
    x / (1.0 - x) * 394.7601 / 92.1384
}

fn mass_fraction(x: f64) -> f64 {
    mass_ratio(x) / (1.0 + mass_ratio(x))
}

/// From the mole fraction.
const SOLUBILITIES: &[Spelling] = &[
    ("x_n-C28", |x| x),
    ("n-C28 (mol %)", |x| 100.0 * x),
    ("Mole fraction of octacosane", |x| x),
    ("x_n-C28 × 100", |x| 100.0 * x),
    ("100 x_n-C28", |x| 100.0 * x),
    ("n-C28 (100x)", |x| 100.0 * x),
    ("10^3 x(n-C28)", |x| 1e3 * x),
    ("10³·x n-C28", |x| 1e3 * x),
    ("104 x_n-C28", |x| 1e4 * x),
    ("n-C28 (mole fraction x100)", |x| 100.0 * x),
    ("n-C28 mole fraction * 1000", |x| 1e3 * x),
    ("n-C28 (mole fraction, ×10⁻³)", |x| 1e3 * x),
    ("n-C28 (mole fraction / 10^-2)", |x| 100.0 * x),
    ("n-C28 (mole fraction times 100)", |x| 100.0 * x),
    ("n-C28 (mmol/mol)", |x| 1e3 * x),
    ("n-C28 (mol/mol toluene)", |x| x / (1.0 - x)),
    ("ln x_n-C28", f64::ln),
    ("n-C28 (wt%)", |x| 100.0 * mass_fraction(x)),
    ("n-C28 (% w/w)", |x| 100.0 * mass_fraction(x)),
    ("n-C28 in toluene (wt%)", |x| 100.0 * mass_fraction(x)),
    ("n-C28 (wt% in toluene)", |x| 100.0 * mass_fraction(x)),
    ("n-C28 (g/100 g solution)", |x| 100.0 * mass_fraction(x)),
    ("n-C28 (mg/g)", |x| 1e3 * mass_fraction(x)),
    ("n-C28 (wt% of solvent)", |x| 100.0 * mass_ratio(x)),
    ("n-C28 (g/100 g toluene)", |x| 100.0 * mass_ratio(x)),
    ("n-C28 (g/100g Lösungsmittel)", |x| 100.0 * mass_ratio(x)),
    ("n-C28, g per 100 g of solvent", |x| 100.0 * mass_ratio(x)),
    ("g n-C28/100 g toluene", |x| 100.0 * mass_ratio(x)),
    ("Solubility of n-C28 (g/kg toluene)", |x| {
        1e3 * mass_ratio(x)
    }),
    ("n-C28 (g/100 g)", |x| 100.0 * mass_ratio(x)),
    ("n-C28 (mol/kg)", |x| 1e3 * mass_ratio(x) / 394.7601),
    ("Molality of n-C28 (mol·kg⁻¹)", |x| {
        1e3 * mass_ratio(x) / 394.7601
    }),
    ("n-C28 (mmol/kg solvent)", |x| {
        1e6 * mass_ratio(x) / 394.7601
    }),
    ("n-C28 (mol/kg solution)", |x| {
        1e3 * mass_fraction(x) / 394.7601
    }),
    ("n-C28 (g/L)", |x| 867.0 * mass_ratio(x)),
];
/// From the solid in mass % of the oil.
const WAXES: &[Spelling] = &[
    ("solid_mass_pct", |s| s),
    ("Wax (wt%)", |s| s),
    ("Cumulative wax (%)", |s| s),
    ("Precipitated wax (wt% of oil)", |s| s),
    ("Wax (g/100 g oil)", |s| s),
    ("Wax (mg/g)", |s| 10.0 * s),
    ("Solid (g/kg of sample)", |s| 10.0 * s),
    ("Wax mass fraction", |s| s / 100.0),
    ("Wax (mass fraction × 1000)", |s| 10.0 * s),
    ("Wax (wt%) by NMR", |s| s),
    ("Precipitated (% of total wax)", |s| 100.0 * s / TOTAL_WAX),
    ("wt% of total wax", |s| 100.0 * s / TOTAL_WAX),
    ("Wax (% of total)", |s| 100.0 * s / TOTAL_WAX),
    ("Normalised wax (wt%)", |s| 100.0 * s / TOTAL_WAX),
    ("Dissolved wax (wt%)", |s| TOTAL_WAX - s),
    ("Wax (wt%) in solution", |s| TOTAL_WAX - s),
    ("Wax (wt% gelöst)", |s| TOTAL_WAX - s),
];

/// What a row means: K, MPa, and the solute's mole fraction or the solid's mass %.
#[derive(Debug, PartialEq)]
struct Truth(f64, f64, Option<f64>);

struct Written {
    text: String,
    truths: Vec<Truth>,
}

fn one_of(random: &mut Generator, choices: &'static str) -> &'static str {
    choices
        .split('|')
        .collect::<Vec<_>>()
        .choose(random)
        .unwrap()
}

fn spelled(random: &mut Generator, spellings: &[Spelling], values: &[f64]) -> Vec<String> {
    let (header, written) = spellings.choose(random).unwrap();
    let cells = values.iter().map(|&value| format!("{:.7}", written(value)));
    [header.to_string()].into_iter().chain(cells).collect()
}

fn temperatures(random: &mut Generator, names: &'static str, kelvins: &[f64]) -> Vec<String> {
    let mut column = spelled(random, TEMPERATURE_UNITS, kelvins);
    column[0].insert_str(0, one_of(random, names));
    column
}

fn write(random: &mut Generator) -> Written {
    let mut draw = |start: f64, step: f64| {
        [0.0, 1.0, 2.0].map(|k| start + step * (k + random.random_range(0.0..0.5)))
    };
    let (kelvins, mut pressures) = (draw(295.0, 1.5), draw(5.0, 10.0));
    let (fractions, solids, others) = (draw(0.01, 0.02), draw(9.0, -2.0), draw(270.0, 2.0));
    let mut titles = vec![one_of(random, IDLE_TITLES)];
    let mut columns = vec![["Run", "1", "2", "3"].map(String::from).to_vec()];
    match random.random_range(0..3) {
        0 => columns.push(spelled(random, PRESSURES, &pressures)),
        1 => {
            titles.push(one_of(random, TITLES_WITH_PRESSURE));
            pressures = [20.0; 3];
        }
        _ => pressures = [ATMOSPHERE; 3],
    }
    let mut amounts = [None; 3];
    match random.random_range(0..3) {
        0 => {
            columns.push(temperatures(random, BARE, &kelvins));
            columns.push(spelled(random, WAXES, &solids));
            titles.push("Total wax content: 20 wt%");
            amounts = solids.map(Some);
        }
        1 => {
            columns.push(temperatures(random, WATS, &kelvins));
            columns.push(spelled(random, SOLUBILITIES, &fractions));
            amounts = fractions.map(Some);
        }
        _ => {
            columns.push(temperatures(random, WATS, &kelvins));
            columns.push(temperatures(random, OTHER_TEMPERATURES, &others));
        }
    }
    columns[1..].shuffle(random);
    for _ in 0..random.random_range(0..3) {
        columns
            .iter_mut()
            .for_each(|column| column.push(column[2].clone()));
        *columns[0].last_mut().unwrap() = one_of(random, OTHER_ROWS).into();
    }
    let (separator, mark) = *[(";", ","), ("\t", "."), (";", ".")]
        .choose(random)
        .unwrap();
    let line = |row: usize| {
        let cells: Vec<&str> = columns.iter().map(|column| column[row].as_str()).collect();
        let line = cells.join(separator);
        if row == 0 {
            line
        } else {
            line.replace('.', mark)
        }
    };
    let titles = titles.iter().map(|title| title.replace('¦', separator));
    Written {
        text: titles
            .chain((0..columns[0].len()).map(line))
            .collect::<Vec<_>>()
            .join("\n"),
        truths: (0..3)
            .map(|row| Truth(kelvins[row], pressures[row], amounts[row]))
            .collect(),
    }
}

fn read(text: &str) -> Result<Vec<Truth>> {
    let has_solute = text.contains("C28") || text.contains("octacosane");
    let reading = Reading {
        solvent: has_solute.then(|| "toluene".into()),
        ..Reading::default()
    };
    let reader = Reader {
        library: &Library::built_in(),
        reading: &reading,
        recipe: &Default::default(),
        gas: None,
        stock_tank: None,
    };
    let oil = Fluids::from([(
        "oil".into(),
        Arc::new(Fluid::from_moles([("n-C10", 0.9), ("n-C24", 0.1)])?),
    )]);
    let file = File {
        name: "table".into(),
        bytes: text.as_bytes().to_vec().into(),
        path: None,
    };
    let sheet = Sheet::read(&file, &reading, Purpose::Points, &[])?;
    let read = points::read(&sheet, "table", (!has_solute).then_some(&oil), None, reader)?;
    let meaning = |point: &Point| {
        let solute = point
            .fluid
            .position("n-C28")
            .map(|at| point.fluid.fractions[at]);
        let solid = point.observable.is_amount().then_some(point.measured);
        Truth(
            point.observable.temperature(point.measured),
            point.pressure,
            solid.or(solute),
        )
    };
    Ok(read.points.iter().map(meaning).collect())
}

fn agree(read: &Truth, truth: &Truth) -> bool {
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-4 * b.abs();
    is_near(read.0, truth.0)
        && is_near(read.1, truth.1)
        && is_near(read.2.unwrap_or(-1.0), truth.2.unwrap_or(-1.0))
}

#[test]
fn a_table_in_any_spelling_is_read_rightly_or_refused() {
    let mut random = Generator::seed_from_u64(22);
    let mut refused = 0;
    for _ in 0..TABLES {
        let Written { text, truths } = write(&mut random);
        match read(&text) {
            Ok(read) => {
                let is_right = read.len() == truths.len()
                    && read
                        .iter()
                        .zip(&truths)
                        .all(|(read, truth)| agree(read, truth));
                assert!(is_right, "{text}\nwas read as {read:?}, and is {truths:?}");
            }
            Err(_) => refused += 1,
        }
    }
    println!("{refused} of {TABLES} tables were refused");
    assert!(
        f64::from(refused) <= MOST_REFUSED * TABLES as f64,
        "{refused} of {TABLES} were refused"
    );
}
