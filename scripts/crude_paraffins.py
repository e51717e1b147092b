"""Derives the n-paraffin defaults of cuts from measured crudes, and tests them with each crude left out in turn.

Usage: crude_paraffins.py EXTERNAL_DATA [WAXFIT]

The crudes are the fresh, unflagged ones of Environment and Climate Change Canada's Crude Oil and Petroleum Product
Database (2021), read in place. With WAXFIT, it also checks that the program applies the regressions that it prints,
about the level that `paraffin_share.py` derives.
"""

import csv
import io
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

RANGES = [(11, 19), (20, 25), (26, 31), (32, 38)]
REGRESSED = (20, 25)
# The mass share of C20-C25 over the mole share up to C20, which is at most 0.7.
REGRESSED_OVER_LEVEL = 0.852
MOST_REGRESSED = 0.7 * REGRESSED_OVER_LEVEL
LIGHTEST = 6
NORMAL_95 = 1.96
# The features are centred here, so that each intercept is the share of a typical crude.
USUAL_DENSITY_EXCESS = 0.0
USUAL_WAX_IN_C20_PLUS = 0.06
EVIDENCE = {"nothing": [], "density": [0], "wax content": [1], "both": [0, 1]}


@dataclass
class Crude:
    name: str
    cuts: dict[int, float]
    """Mass % in each carbon number that the distillation reaches."""
    paraffins: dict[int, float]
    density: float
    wax: float

    def residue(self) -> float:
        return 100 - sum(self.cuts.values())

    def residue_molar_mass(self) -> float:
        """The residue continues the last six cuts as a geometric series."""
        last = max(self.cuts)
        per_cut = float(np.mean([self.cuts[n] for n in range(last - 5, last + 1)]))
        return cut_molar_mass(min(last + 1 + self.residue() / per_cut, 2.0 * last))

    def share(self, first: int, last: int) -> float:
        if last > max(self.cuts):
            return float("nan")
        carbons = range(first, last + 1)
        return sum(self.paraffins.get(n, 0.0) for n in carbons) / sum(self.cuts[n] for n in carbons)

    def features(self) -> list[float]:
        volume = sum(mass / usual_density(cut_molar_mass(n)) for n, mass in self.cuts.items())
        volume += self.residue() / usual_density(self.residue_molar_mass())
        c20_plus = 100 - sum(mass for n, mass in self.cuts.items() if n < 20)
        excess = self.density - 100 / volume
        return [excess - USUAL_DENSITY_EXCESS, float(np.log(self.wax / c20_plus / USUAL_WAX_IN_C20_PLUS))]

    def table(self) -> str:
        rows = [f"C{n},{mass},{cut_molar_mass(n)}" for n, mass in self.cuts.items()]
        rows.append(f"C{max(self.cuts) + 1}+,{self.residue()},{self.residue_molar_mass()}")
        return "\n".join(["component,mass_pct,molar_mass_g_mol", *rows])


def cut_molar_mass(carbons: float) -> float:
    return 14 * carbons - 4


def usual_density(molar_mass: float) -> float:
    """Riazi and Al-Sahhaf's specific gravity of a carbon-number cut."""
    return float(1.07 - np.exp(3.56073 - 2.93886 * molar_mass**0.1))


def boiling_celsius(carbons: int) -> float:
    """Twu's boiling point of an n-alkane."""
    t = np.log(14.02658 * carbons + 2.01588)
    series = 5.1264 + 2.71579 * t - 0.28659 * t**2 - 39.8544 / t - 0.122488 / t**2
    return float(np.exp(series) - 13.7512 * t + 19.6197 * t**2 - 273.15)


def by_fluid(path: Path) -> dict[str, list[dict[str, str]]]:
    rows = defaultdict(list)
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            rows[row["fluid"]].append(row)
    return rows


def read_crudes(folder: Path) -> list[Crude]:
    alkanes = by_fluid(folder / "eccc_nparaffins.csv")
    curves = by_fluid(folder / "eccc_distillation.csv")
    crudes = []
    for name, [bulk] in by_fluid(folder / "eccc_bulk.csv").items():
        fresh = bulk["evaporated_mass_pct"] and float(bulk["evaporated_mass_pct"]) == 0
        if not fresh or bulk["flag"] or "Crude" not in bulk["product_type"] or len(curves[name]) < 5:
            continue
        curve = sorted((float(row["boiling_point_C"]), float(row["distilled_mass_pct"])) for row in curves[name])
        temperatures, distilled = np.array(curve).T
        carbons = [n for n in range(LIGHTEST, 61) if boiling_celsius(n) <= temperatures[-1]]
        cumulative = np.interp([boiling_celsius(n) for n in carbons], temperatures, distilled)
        cuts = dict(zip(carbons, np.diff(cumulative, prepend=0.0).tolist(), strict=True))
        paraffins = {int(row["component"].removeprefix("n-C")): float(row["mass_pct"]) for row in alkanes[name]}
        density, wax = (float(bulk[column] or "nan") for column in ["density_15C_g_cm3", "wax_mass_pct"])
        crudes.append(Crude(name, cuts, paraffins, density, wax))
    return crudes


def regress(features: Array, ln_shares: Array) -> tuple[Array, float]:
    """Least-squares slopes, with the intercept at the median: biodegraded crudes make a long lower tail."""
    design = np.column_stack([np.ones(len(ln_shares)), features])
    coefficients = np.linalg.lstsq(design, ln_shares, rcond=None)[0]
    coefficients[0] += np.median(ln_shares - design @ coefficients)
    residuals = ln_shares - design @ coefficients
    return coefficients, float(np.sqrt(residuals @ residuals / (len(ln_shares) - len(coefficients))))


def left_out(features: Array, ln_shares: Array) -> tuple[Array, Array]:
    """Each crude's error in ln(share), and the spread, from a regression on the others."""
    errors, spreads = [], []
    for crude in range(len(ln_shares)):
        coefficients, spread = regress(np.delete(features, crude, axis=0), np.delete(ln_shares, crude))
        errors.append(coefficients[0] + features[crude] @ coefficients[1:] - ln_shares[crude])
        spreads.append(spread)
    return np.array(errors), np.array(spreads)


def applied_share(waxfit: str, crude: Crude, used: list[int]) -> float:
    flags = [["--density", str(crude.density)], ["--wax-content", str(crude.wax)]]
    command = [waxfit, "characterise", "-", "--csv", "--quiet", *(word for k in used for word in flags[k])]
    printed = subprocess.run(command, input=crude.table(), capture_output=True, text=True, check=True).stdout
    masses = {row["component"]: float(row["mass_pct"]) for row in csv.DictReader(io.StringIO(printed))}
    carbons = range(REGRESSED[0], REGRESSED[1] + 1)
    return sum(masses[f"n-C{n}"] for n in carbons) / sum(crude.cuts[n] for n in carbons)


def main() -> int:
    crudes = read_crudes(Path(sys.argv[1]))
    waxfit = sys.argv[2] if len(sys.argv) > 2 else None
    for first, last in RANGES:
        shares = np.array([crude.share(first, last) for crude in crudes])
        print(f"C{first}-C{last}: median {100 * np.nanmedian(shares):.1f} % in {np.isfinite(shares).sum()} crudes")
    decays = np.array([(crude.share(26, 31) / crude.share(*REGRESSED)) ** (1 / 6) for crude in crudes])
    print(f"decay from C20-C25 to C26-C31: median {np.nanmedian(decays):.3f}, spread {np.nanstd(decays, ddof=1):.3f}")

    median = float(np.median([crude.share(*REGRESSED) for crude in crudes]))
    faults = []
    print("evidence, crudes, share %, slopes, spread; left out: rms error, bias, inside the 95 % range; rms error at 11.6 %")
    for name, used in EVIDENCE.items():
        known = [crude for crude in crudes if np.isfinite(np.array(crude.features())[used]).all()]
        features = np.array([crude.features() for crude in known])[:, used]
        ln_shares = np.log([crude.share(*REGRESSED) for crude in known])
        coefficients, spread = regress(features, ln_shares)
        errors, spreads = left_out(features, ln_shares)
        inside = int((np.abs(errors) <= NORMAL_95 * spreads).sum())
        rms, guessed = np.sqrt(np.mean(errors**2)), np.sqrt(np.mean((np.log(0.116) - ln_shares) ** 2))
        fitted = f"{100 * np.exp(coefficients[0]):.2f}, {np.round(coefficients[1:], 3)}, {spread:.2f}"
        print(f"{name}, {len(known)}, {fitted}; {rms:.2f}, {np.median(errors):+.2f}, {inside}; {guessed:.2f}")
        if rms >= guessed or inside < 0.85 * len(known):
            faults.append(f"with {name}, the crudes that are left out are not predicted")
        for crude, own in zip(known, features, strict=True) if waxfit else []:
            raised = applied_share(str(waxfit), crude, []) / median
            expected = min(raised * float(np.exp(coefficients[0] + own @ coefficients[1:])), MOST_REGRESSED)
            if abs(applied_share(str(waxfit), crude, used) / expected - 1) > 0.03:
                faults.append(f"with {name}, waxfit does not give {crude.name} a share of {expected:.4f}")
    print("\n".join(faults))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
