"""Compares the liquidus of waxfit's Wilson and UNIQUAC liquids with the `thermo` package. Usage: check_liquids.py WAXFIT

At the liquidus of a pure solid, x times the activity coefficient equals the ideal solubility. So the ratio of two
solubilities at one temperature, in an ideal liquid and in another, is that liquid's activity coefficient.
"""

import csv
import math
import subprocess
import sys
import tempfile
from pathlib import Path

from thermo.uniquac import UNIQUAC_gammas
from thermo.wilson import Wilson_gammas

R = 8.314462618
TEMPERATURES_K = [285.0, 295.0, 305.0]
ENERGIES_J_MOL = (450.0, -120.0)
CARBONS = (24, 7)
# UNIFAC's volume and area of CH3 and CH2: Fredenslund, Jones and Prausnitz, AIChE J. 21 (1975) 1086.
METHYL, METHYLENE = (0.9011, 0.848), (0.6744, 0.540)
# Group volumes of CH3 and CH2 as A + B T, in cm3/mol: Elbro, Fredenslund and Rasmussen, Ind. Eng. Chem. Res. 30 (1991) 2576.
METHYL_VOLUME, METHYLENE_VOLUME = 18.960 + 45.58e-3 * 298.15, 12.520 + 12.94e-3 * 298.15
TOLERANCE = 1e-6
DATASETS = "datasets:\n  wax: {moles: {wax: {n-C24: 1}}}\n"


def solubilities(waxfit: str, liquid: str, names: tuple[str, ...], folder: Path) -> list[float]:
    parameters = ", ".join(f"{name}/n-C24/n-C7: {value}" for name, value in zip(names, ENERGIES_J_MOL, strict=False))
    model = f"{{preset: coutinho2000, fluid: {liquid}, solids: [pure], parameters: {{{parameters}}}}}"
    stage = f"{{solutes: wax, solvent: n-C7, T_K: {TEMPERATURES_K}, model: {model}}}"
    (folder / "c.yaml").write_text(f"version: 1\n{DATASETS}stages:\n  line:\n    solubility: {stage}\n")
    subprocess.run([waxfit, "run", "c.yaml", "--quiet"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    with (folder / "out" / "c" / "line.csv").open(encoding="utf-8") as file:
        return [float(row["solute_fraction"]) for row in csv.DictReader(file)]


def of_chains(methyl: float, methylene: float) -> list[float]:
    return [2 * methyl + (carbons - 2) * methylene for carbons in CARBONS]


def boltzmann(temperature: float) -> tuple[float, float]:
    forward, backward = ENERGIES_J_MOL
    return math.exp(-forward / (R * temperature)), math.exp(-backward / (R * temperature))


def wilson(x: float, temperature: float) -> float:
    wax, solvent = of_chains(METHYL_VOLUME, METHYLENE_VOLUME)
    forward, backward = boltzmann(temperature)
    return float(Wilson_gammas([x, 1 - x], [[1, solvent / wax * forward], [wax / solvent * backward, 1]])[0])


def uniquac(x: float, temperature: float) -> float:
    forward, backward = boltzmann(temperature)
    volumes, areas = (of_chains(*sizes) for sizes in zip(METHYL, METHYLENE, strict=True))
    return float(UNIQUAC_gammas([x, 1 - x], volumes, areas, [[1, forward], [backward, 1]])[0])


def largest_difference(waxfit: str, folder: Path) -> float:
    """In ln of the activity coefficient."""
    ideal = solubilities(waxfit, "ideal", (), folder)
    liquids = {"wilson": (wilson, ("wilson_dl12", "wilson_dl21")), "uniquac": (uniquac, ("uniquac_du12", "uniquac_du21"))}
    worst = 0.0
    for name, (peer, parameters) in liquids.items():
        points = zip(ideal, solubilities(waxfit, name, parameters, folder), TEMPERATURES_K, strict=True)
        difference = max(abs(math.log(activity / x / peer(x, temperature))) for activity, x, temperature in points)
        print(f"{name}: largest difference {difference:.1e} in ln gamma")
        worst = max(worst, difference)
    return worst


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(int(largest_difference(str(Path(sys.argv[1]).resolve()), Path(scratch)) > TOLERANCE))
