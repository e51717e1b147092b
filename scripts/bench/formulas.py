"""A fit with formulas against the same fit of a built-in rule. Usage: formulas.py WAXFIT"""

from common import FOLDER, duration, heading, row, waxfit

DATA = """datasets:
  bim: {file: datasets/dasilva2017_fluids.csv}
  waxes: {file: datasets/dasilva2017_curve.csv, fluids: bim}
  binaries: {file: [datasets/milhet2005_*.csv, datasets/morawski2005_*.csv], filter: P_MPa < 1}"""
WON = "'if(M <= 450, 374.5 + 0.02617*M - 20172/M, 411.4 - 32326/M) + a'"
# The work, its data, and the model and parameter of the built-in rule and of the formula.
CASES = [
    (
        "Won's melting points",
        "binaries",
        "won1986",
        "temperature_shift",
        f"won1986, formulas: {{melting_temperature: {WON}}}",
        0.0,
    ),
    ("Sansot's ξ", "waxes", "sansot2005", "xi_per_paraffin", "sansot2005, formulas: {xi: a*(formers - 1)}", 0.003),
]


def seconds(data: str, model: str, parameter: str, start: float) -> float:
    bounds = [0, 0.02] if start else [-50, 50]
    fit = f"data: {data}, model: {model}, parameters: {{{parameter}: {{start: {start}, bounds: {bounds}}}}}"
    (FOLDER / "fit.yaml").write_text(f"version: 1\n{DATA}\nstages: {{fitted: {{fit: {{{fit}, starts: 1, bootstrap: 2000}}}}}}\n")
    return waxfit("run fit.yaml --threads 1").seconds


if __name__ == "__main__":
    heading("a fit with 2,000 resamples", "built in", "as a formula", "ratio")
    for work, data, preset, parameter, stated, start in CASES:
        built_in = seconds(data, preset, parameter, start)
        formula = seconds(data, f"{{preset: {stated}, parameters: {{a: {start}}}}}", "a", start)
        row(work, duration(built_in), duration(formula), f"{formula / built_in:.2f}")
