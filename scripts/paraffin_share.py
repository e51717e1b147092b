"""Derives the n-paraffin share of cuts from four lines of evidence, and tests it on assays with each crude left out.

Usage: paraffin_share.py EXTERNAL_DATA WAXFIT [--write]

It fails if a target is missed, or if the program no longer gives what the data give. With `--write` it instead rewrites
the constants in `src/fluid/share/constants.rs` and the two tables of `docs/characterisation.md`; build again after that.
The assays are ExxonMobil's kerosene and diesel cuts, read in place.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from crude_paraffins import NORMAL_95, REGRESSED, REGRESSED_OVER_LEVEL, Array, by_fluid, read_crudes, usual_density
from numpy.typing import NDArray
from scipy.optimize import minimize_scalar

Mask = NDArray[np.bool_]
Rows = list[dict[str, Any]]

ROOT = Path(__file__).resolve().parent.parent
CONSTANTS = ROOT / "src/fluid/share/constants.rs"
MANUAL = ROOT / "docs/characterisation.md"

INSTRUMENTS = {"freezing-point": "freezing_point_C", "cloud-point": "cloud_point_C"}
DENSITY, CONTENT = "density_15C_g_cm3", "paraffin_vol_pct"
KNOWN = {"nothing": [], "density": [DENSITY], "paraffin content": [CONTENT], "both": [DENSITY, CONTENT]}
LN_SHARES = np.linspace(np.log(0.004), np.log(0.699), 24)
# Residuals in ln(share) beyond this count linearly (Huber): a few cuts freeze 20 K colder than any rule gives.
OUTLYING = 0.35
# With a density, four outlying cuts raise the spread to 0.48. That widens some bands past ±15 K, and holds no more points.
WIDEST_SPREAD = 0.45

# The targets, which hold wherever the density is known.
LARGEST_DEVIATION_K = 5.5
LARGEST_BIAS_K = 2.0
INSIDE = (0.90, 0.98)
WIDEST_BAND_K = 15.0
# A refit of the model moves a fuel's freezing point by about 1 K, which is about 8 % of its share.
DRIFT_K = 1.5
DRIFT_OF_SHARE = 0.12


@dataclass
class Program:
    path: str

    def run(self, command: str, table: str, *flags: str) -> Rows:
        words = [self.path, command, "-", "--json", "--quiet", *flags]
        rows: Rows = json.loads(subprocess.run(words, input=table, stdout=subprocess.PIPE, text=True, check=True).stdout)
        return rows

    def wats(self, table: str, *flags: str) -> Array:
        """In K, by (WAT, low end, high end), instrument and fluid."""
        runs = [self.run("wat", table, "--instrument", instrument, *flags) for instrument in INSTRUMENTS]
        return np.array([[[row[key] for row in rows] for rows in runs] for key in ["wat_K", "low_K", "high_K"]], dtype=float)


@dataclass
class Line:
    """ln(share) = intercept + slope × feature."""

    intercept: float
    slope: float

    @classmethod
    def through(cls, feature: Array, ln_shares: Array) -> "Line":
        design = np.column_stack([np.ones(len(feature)), feature])
        weights = np.ones(len(feature))
        for _ in range(30):
            coefficients = np.linalg.lstsq(design * weights[:, None], ln_shares * weights, rcond=None)[0]
            weights = np.sqrt(OUTLYING / np.maximum(OUTLYING, np.abs(ln_shares - design @ coefficients)))
        return cls(*coefficients)

    def at(self, feature: Array) -> Array:
        return self.intercept + self.slope * feature


@dataclass
class Rule:
    """The distillates' regressions, with what they give for every cut."""

    level: Line
    by_density: Line
    by_content: Line
    usual_content_at_c12: float
    content_decay: float
    ln_shares: dict[str, Array]
    spreads: dict[str, float]


@dataclass
class Score:
    deviation: float
    bias: float
    inside: float
    mean_band: float
    widest_band: float

    @classmethod
    def of(cls, wats: Array, measured: Array) -> "Score":
        wat, low, high = wats
        inside = (low <= measured) & (measured <= high)
        bands = (high - low) / 2
        return cls(np.abs(wat - measured).mean(), (wat - measured).mean(), inside.mean(), bands.mean(), bands.max())

    def meets_targets(self) -> bool:
        is_close = self.deviation <= LARGEST_DEVIATION_K and abs(self.bias) <= LARGEST_BIAS_K
        return is_close and INSIDE[0] <= self.inside <= INSIDE[1] and self.widest_band <= WIDEST_BAND_K

    def __str__(self) -> str:
        bias = f"{self.bias:+.1f}".replace("-", "−")
        return f"{self.deviation:.1f} | {bias} | {100 * self.inside:.0f} | {self.mean_band:.1f} | {self.widest_band:.1f}"


class Assays:
    def __init__(self, folder: Path, waxfit: Program) -> None:
        self.bulk = {name: row for name, [row] in by_fluid(folder / "assay_cuts_bulk.csv").items()}
        self.curves = by_fluid(folder / "assay_cuts_distillation.csv")
        self.crudes = np.array([row["crude"] for row in self.bulk.values()])
        self.measured = np.array([self.column(name) for name in INSTRUMENTS.values()]) + 273.15
        rows = waxfit.run("characterise", self.table([]), "--paraffin-share", "0")
        by_cut = [[row for row in rows if row["fluid"] == name] for name in self.bulk]
        self.masses = [np.array([row["mass_pct"] / 100 for row in own]) for own in by_cut]
        molar_masses = [np.array([row["molar_mass_g_mol"] for row in own]) for own in by_cut]
        self.carbons = [(own + 4) / 14 for own in molar_masses]
        volumes = [
            (masses / np.vectorize(usual_density)(own)).sum() for masses, own in zip(self.masses, molar_masses, strict=True)
        ]
        self.excess_density = self.column(DENSITY) - 1 / np.array(volumes)
        # With the share stated, a band holds everything but the share's spread.
        self.grid = np.stack([waxfit.wats(self.table([]), "--paraffin-share", str(np.exp(ln))) for ln in LN_SHARES], axis=-1)
        implied = [
            [np.interp(measured, wats, LN_SHARES) for measured, wats in zip(*pair, strict=True)]
            for pair in zip(self.measured, self.grid[0], strict=True)
        ]
        self.implied: Array = np.mean(implied, axis=0)
        """ln of the share that gives each cut its measured temperatures."""

    def column(self, name: str) -> Array:
        return np.array([float(row[name]) for row in self.bulk.values()])

    def table(self, known: list[str]) -> str:
        """The two tables joined, under their own headers."""
        own = ["fluid", "cumulative_vol_pct", "boiling_point_C"]
        rows = [[(bulk | point)[key] for key in own + known] for name, bulk in self.bulk.items() for point in self.curves[name]]
        return "\n".join(",".join(row) for row in [own + known, *rows])

    def at(self, ln_shares: Array) -> Array:
        """What the program gives with each cut's share stated."""
        cuts = [
            [[np.interp(ln, LN_SHARES, own) for ln, own in zip(ln_shares, wats, strict=True)] for wats in end]
            for end in self.grid
        ]
        return np.array(cuts)

    def predicted(self, rule: Rule, known: str) -> Array:
        """The WATs with their bands, as the program forms them."""
        ln_shares = np.minimum(rule.ln_shares[known], LN_SHARES[-1])
        if CONTENT in KNOWN[known]:
            cuts = zip(self.masses, self.carbons, strict=True)
            alkane_over_cut = np.array([masses @ ((14.027 * n + 2.016) / (14 * n - 4)) for masses, n in cuts])
            ln_shares = np.minimum(ln_shares, np.log(self.column(CONTENT) / 100 / alkane_over_cut))
        wat, low, high = self.at(ln_shares)
        least, most = (self.at(ln_shares + side * NORMAL_95 * rule.spreads[known])[0] for side in [-1, 1])
        return np.array([wat, wat - np.hypot(wat - low, wat - least), wat + np.hypot(high - wat, most - wat)])

    def spread(self, ln_shares: Array, used: Mask) -> float:
        """That of the residuals, less the model's own error, which a band adds by itself."""
        _, low, high = self.at(ln_shares)
        kelvin_per_ln = self.at(ln_shares + 0.25)[0] - self.at(ln_shares - 0.25)[0]
        of_model = np.median(((high - low) / 2 / NORMAL_95 / (kelvin_per_ln / 0.5))[:, used])
        return float(np.sqrt(np.mean((self.implied - ln_shares)[used] ** 2) - of_model**2))

    def rule(self, used: Mask) -> Rule:
        cuts = list(zip(self.masses, self.carbons, strict=True))
        beyond_c12 = np.array([masses @ carbons - 12 for masses, carbons in cuts])
        ln_decay, ln_at_c12 = np.polyfit(beyond_c12[used], np.log(self.column(CONTENT))[used], 1)
        usual = np.array([masses @ np.exp(ln_at_c12 + ln_decay * (carbons - 12)) for masses, carbons in cuts])
        features = [np.zeros(len(cuts)), self.excess_density, np.log(self.column(CONTENT) / usual)]
        lines = [Line.through(feature[used], self.implied[used]) for feature in features]
        alone = [line.at(feature) for line, feature in zip(lines, features, strict=True)]
        ln_shares = dict(zip(KNOWN, [*alone, (alone[1] + alone[2]) / 2], strict=True))
        spreads = {known: self.spread(own, used) for known, own in ln_shares.items()}
        for known in ["density", "both"]:
            spreads[known] = min(spreads[known], WIDEST_SPREAD)
        return Rule(lines[0], lines[1], lines[2], np.exp(ln_at_c12), np.exp(ln_decay), ln_shares, spreads)

    def left_out(self) -> dict[str, Score]:
        """Each crude's two cuts are predicted by a rule that is derived from all the others."""
        wats = {known: np.empty(self.grid.shape[:-1]) for known in KNOWN}
        for crude in np.unique(self.crudes):
            own = self.crudes == crude
            rule = self.rule(~own)
            for known in KNOWN:
                wats[known][..., own] = self.predicted(rule, known)[..., own]
        return {known: Score.of(wats[known], self.measured) for known in KNOWN}


def eccc_shares(external: Path) -> Array:
    return np.array([crude.share(*REGRESSED) / REGRESSED_OVER_LEVEL for crude in read_crudes(external)])


def jet_share() -> float:
    fuels = by_fluid(ROOT / "datasets/crc_av3322_fluids.csv").values()
    return float(np.median([sum(float(row["mass_pct"]) for row in rows if row["component"] != "rest") for rows in fuels])) / 100


def north_sea_share(external: Path, waxfit: Program) -> float:
    """The share that fits the wax curve of Pedersen's Oil 1 best."""
    [points] = by_fluid(external / "northsea_curve.csv").values()
    measured = {float(point["T_K"]): float(point["solid_mass_pct"]) for point in points}
    temperatures = [word for kelvin in measured for word in ["--temperature", f"{kelvin}K"]]
    table = (external / "northsea_fluids.csv").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as out:

        def squares(share: float) -> float:
            rows = waxfit.run("curve", table, *temperatures, "--paraffin-share", str(share), "--out", out)
            return float(sum((row["solid_mass_pct"] - measured[round(row["T_K"], 2)]) ** 2 for row in rows))

        return float(minimize_scalar(squares, bounds=(0.02, 0.6), method="bounded", options={"xatol": 1e-3}).x)


def applied_to_a_crude(external: Path, waxfit: Program) -> float:
    """The program's mole share of C15 in Oil 1."""
    rows = waxfit.run("characterise", (external / "northsea_fluids.csv").read_text(encoding="utf-8"))
    moles = {row["component"]: float(row["mole_fraction"]) for row in rows}
    return moles["n-C15"] / (moles["n-C15"] + moles["C15 rest"])


def constants(rule: Rule, crude_share: float, crude_error: float) -> str:
    spread_with = "The standard deviation of ln of a distillate's share, given"
    declared = [
        ("CRUDE_SHARE", crude_share, "A whole crude's share: the geometric mean of the four lines of evidence"),
        ("CRUDE_SHARE_ERROR", crude_error, "The standard error of ln of a whole crude's share, among the lines of evidence"),
        ("DISTILLATE_SHARE", np.exp(rule.level.intercept), "The share of a distillate of which only the curve is known"),
        ("SHARE_AT_USUAL_DENSITY", np.exp(rule.by_density.intercept), "The share of a distillate with no excess density"),
        ("PER_EXCESS_DENSITY", rule.by_density.slope, "The slope of ln of a distillate's share, per g/cm³"),
        (
            "SHARE_AT_USUAL_CONTENT",
            np.exp(rule.by_content.intercept),
            "The share of a distillate with the usual paraffin content",
        ),
        ("PER_LN_CONTENT", rule.by_content.slope, "The slope of ln of a distillate's share in ln of its paraffin content"),
        ("USUAL_CONTENT_AT_C12", rule.usual_content_at_c12, "The paraffin content of a usual C12 cut, %"),
        ("CONTENT_DECAY", rule.content_decay, "The factor by which the usual paraffin content falls with each carbon"),
        ("DISTILLATE_SPREAD", rule.spreads["nothing"], f"{spread_with} its curve alone"),
        ("SPREAD_WITH_DENSITY", rule.spreads["density"], f"{spread_with} its density"),
        ("SPREAD_WITH_CONTENT", rule.spreads["paraffin content"], f"{spread_with} its paraffin content"),
        ("SPREAD_WITH_BOTH", rule.spreads["both"], f"{spread_with} its density and its paraffin content"),
    ]
    # Clippy takes some numbers of three digits, such as 0.434, for a mathematical constant.
    title = "//! Written by `scripts/paraffin_share.py --write`. `docs/characterisation.md` credits the data.\n\n"
    title += "#![allow(clippy::approx_constant)]\n\n"
    return title + "".join(f"/// {doc}.\npub const {name}: f64 = {float(f'{value:.3g}')};\n" for name, value, doc in declared)


def with_table(manual: str, table: list[str]) -> str:
    """The manual with the table that has the same header replaced."""
    replaced, count = re.subn(rf"^{re.escape(table[0])}\n(\|.*\n)+", "\n".join([*table, ""]), manual, flags=re.MULTILINE)
    if count != 1:
        sys.exit(f"{MANUAL} has no table that starts with: {table[0]}")
    return replaced


def faults_as_typed(assays: Assays, rule: Rule, waxfit: Program) -> list[str]:
    faults = []
    for known, columns in KNOWN.items():
        wats = waxfit.wats(assays.table(columns))
        score = Score.of(wats, assays.measured)
        drift = np.abs(wats - assays.predicted(rule, known)).max()
        print(f"as typed, with {known}: {score}; at most {drift:.2f} K from the derivation")
        if not drift <= DRIFT_K:
            faults.append(f"with {known}, waxfit is {drift:.1f} K from what the assays give; derive it again with --write")
        if DENSITY in columns and not score.meets_targets():
            faults.append(f"with {known}, waxfit misses a target")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("external", type=Path)
    parser.add_argument("waxfit", type=Program)
    parser.add_argument("--write", action="store_true")
    arguments = parser.parse_args()
    external, waxfit = arguments.external, arguments.waxfit

    assays = Assays(external / "oils", waxfit)
    rule = assays.rule(np.full(len(assays.crudes), True))
    scores = assays.left_out()
    eccc = eccc_shares(external)
    lines = {
        "30 fresh crudes by GC-MS, the median": float(np.median(eccc)),
        "21 Jet A fuels by GCxGC, the median": jet_share(),
        "North Sea Oil 1, fitted to its wax curve": north_sea_share(external, waxfit),
        "58 kerosene and diesel cuts, fitted to their freezing and cloud points": float(np.exp(rule.level.intercept)),
    }
    ln_lines = np.log(list(lines.values()))
    crude_share = float(np.exp(ln_lines.mean()))
    crude_error = float(ln_lines.std(ddof=1) / np.sqrt(len(lines)))

    lines["**the geometric mean**"] = crude_share
    evidence = ["| evidence | share, % |", "| --- | --: |", *(f"| {name} | {100 * share:.1f} |" for name, share in lines.items())]
    tested = [
        "| known besides the curve | spread | mean deviation, K | bias, K | inside the band, % | mean band, ±K | widest, ±K |",
        "| --- | --: | --: | --: | --: | --: | --: |",
        *(f"| {known} | {rule.spreads[known]:.2f} | {score} |" for known, score in scores.items()),
    ]
    print("\n".join([*evidence, "", *tested, ""]))

    faults = [
        f"with {known}, the crudes that are left out miss a target"
        for known, score in scores.items()
        if DENSITY in KNOWN[known] and not score.meets_targets()
    ]
    if arguments.write:
        CONSTANTS.write_text(constants(rule, crude_share, crude_error), encoding="utf-8")
        MANUAL.write_text(with_table(with_table(MANUAL.read_text(encoding="utf-8"), evidence), tested), encoding="utf-8")
    else:
        faults += faults_as_typed(assays, rule, waxfit)
        if abs(applied_to_a_crude(external, waxfit) / crude_share - 1) > DRIFT_OF_SHARE:
            faults.append(f"waxfit does not give a crude a share of {crude_share:.3f}; derive it again with --write")
    print("\n".join(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
