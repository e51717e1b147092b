"""Compares waxfit's Peng-Robinson flashes with those of the `thermo` package. Usage: check_vle.py WAXFIT"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

from thermo import PR78MIX, CEOSGas, CEOSLiquid, ChemicalConstantsPackage, FlashVL, HeatCapacityGas, PropertyCorrelationsPackage

LIBRARY = Path(__file__).parent.parent / "datasets" / "components.csv"
NAMES = ["nitrogen", "carbon dioxide", "methane", "ethane", "propane", "n-C4", "n-C5", "n-C7"]
FLUIDS = {"oil": [1, 3, 35, 6, 5, 10, 15, 25], "condensate": [2, 2, 78, 7, 4, 3, 2, 2]}
TEMPERATURES_K = [260, 320, 400]
PRESSURES_MPA = [0.1, 2, 8, 15]
TOLERANCE_MASS_PCT = 1e-3


def read(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def kij(i: int, j: int) -> float:
    """Arbitrary values, given to both programs."""
    return 0.01 * abs(i - j) if min(i, j) < 3 else 0.0


def peer(masses: list[float]) -> FlashVL:
    library = {name: row for row in read(LIBRARY) for name in [row["name"], f"{row['family']} {row['carbon_number']}"]}
    rows = [library[name.replace("n-C", "n-paraffin ")] for name in NAMES]
    constants = {
        "Tcs": [float(row["Tc_K"]) for row in rows],
        "Pcs": [1e6 * float(row["Pc_MPa"]) for row in rows],
        "omegas": [float(row["acentric"]) for row in rows],
    }
    equation = {**constants, "kijs": [[kij(i, j) for j in range(len(rows))] for i in range(len(rows))]}
    package = ChemicalConstantsPackage(MWs=masses, **constants)
    heat = [HeatCapacityGas(poly_fit=(50.0, 1000.0, [30.0])) for _ in rows]
    correlations = PropertyCorrelationsPackage(package, HeatCapacityGases=heat, skip_missing=True)
    gas, liquid = (phase(PR78MIX, equation, HeatCapacityGases=heat) for phase in (CEOSGas, CEOSLiquid))
    return FlashVL(package, correlations, gas=gas, liquid=liquid)


def largest_difference(waxfit: str, moles: list[int], folder: Path) -> float:
    """In the amount of vapour and in the composition of each phase, in mass %."""
    table = folder / "fluid.csv"
    table.write_text("component,mole_pct\n" + "".join(f"{name},{x}\n" for name, x in zip(NAMES, moles, strict=True)))
    settings = [f"--set=kij/{NAMES[i]}/{NAMES[j]}={kij(i, j)}" for i in range(len(NAMES)) for j in range(i)]
    states = [f"--temperature={t}K" for t in TEMPERATURES_K] + [f"--pressure={p}MPa" for p in PRESSURES_MPA]
    command = [waxfit, "curve", str(table), "--model=sansot2005", "--quiet", f"--out={folder}", *settings, *states]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    masses = {row["component"]: float(row["molar_mass_g_mol"]) for row in read(folder / "curve.fluid.csv")}
    flasher, compositions = peer([masses[name] for name in NAMES]), read(folder / "curve.composition.csv")
    differences = []
    for state in read(folder / "curve.csv"):
        theirs = flasher.flash(T=float(state["T_K"]), P=1e6 * float(state["P_MPa"]), zs=[x / 100 for x in moles])
        if theirs.phase_count == 1:
            differences.append(min(float(state["vapour_mass_pct"]), 100 - float(state["vapour_mass_pct"])))
            continue
        vapour = min(range(2), key=lambda k: theirs.phases[k].MW())
        differences.append(abs(float(state["vapour_mass_pct"]) - 100 * theirs.betas_mass[vapour]))
        for row in (row for row in compositions if (row["T_K"], row["P_MPa"]) == (state["T_K"], state["P_MPa"])):
            for column, phase in (("vapour_mass_pct", vapour), ("liquid_mass_pct", 1 - vapour)):
                differences.append(abs(float(row[column]) - 100 * theirs.phases[phase].ws()[NAMES.index(row["component"])]))
    print(f"{len(differences)} values, largest difference {max(differences):.1e} mass %")
    return max(differences)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        worst = max(largest_difference(sys.argv[1], moles, Path(scratch)) for moles in FLUIDS.values())
    sys.exit(int(worst > TOLERANCE_MASS_PCT))
