"""A fit with formulas against the same fit of a built-in rule. Usage: formulas.py WAXFIT"""

from common import FOLDER, duration, heading, row, waxfit

DATA = """datasets:
  bim: {file: datasets/dasilva2017_fluids.csv}
  waxes: {file: datasets/dasilva2017_curve.csv, fluids: bim}
  binaries: {file: [datasets/milhet2005_*.csv, datasets/morawski2005_*.csv], filter: P_MPa < 1}
  solubilities: {file: datasets/jennings2005_toluene_*.csv}"""
WON = "'if(M <= 450, 374.5 + 0.02617*M - 20172/M, 411.4 - 32326/M) + a'"
MARGULES = "coutinho2006, fluid: margules, solids: [pure]"
SHIFT = "{start: 0, bounds: [-50, 50]}"
SLOPE = "{start: 0.003, bounds: [0, 0.02]}"
ENERGY = "{start: 500, bounds: [-100000, 100000]}"
# The work; the fit's keys; the preset with its parts; its other values; the built-in parameter, the formula for it, and its start.
CASES = [
    ("Won's melting points", "data: binaries", "won1986", "", "temperature_shift", f"melting_temperature: {WON}", SHIFT),
    ("Sansot's ξ", "data: waxes", "sansot2005", "", "xi_per_paraffin", "xi: a*(formers - 1)", SLOPE),
    ("Margules, by temperature", "data: solubilities", MARGULES, "margules_b: 0,", "margules_a", "margules_a: a", ENERGY),
    (
        "Margules, by activity",
        "data: solubilities, residual: activity",
        MARGULES,
        "margules_b: 0,",
        "margules_a",
        "margules_a: a",
        ENERGY,
    ),
    (
        "the same formula with `T` in it, by temperature",
        "data: solubilities",
        MARGULES,
        "margules_b: 0,",
        "margules_a",
        "margules_a: a + 0*T",
        ENERGY,
    ),
]


def seconds(keys: str, model: str, parameter: str, start: str) -> float:
    fit = f"{keys}, model: {{preset: {model}}}, parameters: {{{parameter}: {start}}}, starts: 1, bootstrap: 2000"
    (FOLDER / "fit.yaml").write_text(f"version: 1\n{DATA}\nstages: {{fitted: {{fit: {{{fit}}}}}}}\n")
    return waxfit("run fit.yaml --threads 1", 3).seconds


if __name__ == "__main__":
    heading("a fit with 2,000 resamples", "built in", "as a formula", "ratio")
    for work, keys, preset, values, parameter, formula, start in CASES:
        built_in = seconds(keys, f"{preset}, parameters: {{{values}}}", parameter, start)
        stated = seconds(keys, f"{preset}, formulas: {{{formula}}}, parameters: {{{values} a: 0}}", "a", start)
        row(work, duration(built_in), duration(stated), f"{stated / built_in:.2f}")
