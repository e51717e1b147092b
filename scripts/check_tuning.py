"""Tunes synthetic oils, and counts how often the band holds their true live WAT. Usage: check_tuning.py WAXFIT [OILS]

Each oil's parameters are drawn from the priors that `waxfit tune` uses. It is tuned to a noisy wax curve of the dead oil,
and judged on the WAT at 0.1 mass % of the live oil at 10 MPa. So that the tuning alone is judged, the model's error with gas
is zero in these oils, and is taken out of the band.
"""

import csv
import json
import math
import random
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

LIVE = "--gas=methane --gor=80"
TARGET = "--pressure=10MPa --threshold=0.1"
COOLINGS_K = (3, 8, 14, 20, 27, 34, 42, 50)
# The noise of an amount: this share of it, and the next in mass %.
NOISE_SHARE, NOISE_MASS_PCT = 0.05, 0.03
FEWEST_PCT, MOST_PCT, LARGEST_MEDIAN_K = 90, 99, 2.0


def run(folder: Path, arguments: str) -> Any:
    command = [str(Path(sys.argv[1]).resolve()), *arguments.split(), "--json", "--quiet", "--threads=1"]
    return json.loads(subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout)


def write_oil(folder: Path, rng: random.Random) -> float:
    """Returns the molar mass of its plus fraction."""
    ratio = rng.uniform(0.86, 0.91)
    rows = [f"C{n},{100 * (1 - ratio) * ratio ** (n - 7):.5f},{14 * n - 4}" for n in range(7, 20)]
    plus = 14 * (20 + ratio / (1 - ratio)) - 4
    rows.append(f"C20+,{100 * ratio**13:.5f},{plus:.2f}")
    (folder / "oil.csv").write_text("\n".join(["component,mole_pct,molar_mass_g_mol", *rows]))
    return plus


def draw_truth(rng: random.Random, plus: float, exchange: float) -> tuple[str, str]:
    """The flags of the dead oil, and those that its gas adds."""

    def log_normal(centre: float, spread: float, most: float) -> float:
        while (value := centre * math.exp(rng.gauss(0, spread))) > most:
            pass
        return value

    values = {
        "paraffin_share": log_normal(0.147, 0.93, 0.7),
        "paraffin_end": log_normal(50, 0.2, 100),
        "paraffin_decay": log_normal(0.925, 0.041, 1),
        "plus_molar_mass": log_normal(plus, 0.1, 2000),
        "gas_oil_ratio": log_normal(80, 0.1, 1000),
        "temperature_shift": rng.gauss(0, 2),
        "enthalpy_scale": rng.gauss(1, 0.05),
        "gas_exchange/methane": rng.gauss(exchange, 15),
    }
    flags = {name: f"--set={name}={value}" for name, value in values.items()}
    of_gas = [flags.pop(name) for name in ("gas_oil_ratio", "gas_exchange/methane")]
    return " ".join(flags.values()), " ".join(of_gas)


def trial(seed: int) -> tuple[bool, float]:
    """Whether the band holds the truth, and the error in K."""
    rng = random.Random(seed)
    fitted = (Path(__file__).parent.parent / "results" / "polymorph.parameters.csv").read_text().splitlines()
    exchange = float(dict(line.split(",") for line in fitted)["gas_exchange/methane"])
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        truth, of_gas = draw_truth(rng, write_oil(folder, rng), exchange)
        true_wat = run(folder, f"wat oil.csv {LIVE} {TARGET} {truth} {of_gas}")[0]["wat_K"]
        onset = run(folder, f"wat oil.csv --threshold=0.1 {truth}")[0]["wat_K"]
        temperatures = ",".join(f"{onset - cooling:.1f}K" for cooling in COOLINGS_K)
        rows = ["T_K,solid_mass_pct,u_solid_mass_pct"]
        for point in run(folder, f"curve oil.csv --temperature={temperatures} {truth}"):
            noise = math.hypot(NOISE_SHARE * point["solid_mass_pct"], NOISE_MASS_PCT)
            rows.append(f"{point['T_K']},{max(rng.gauss(point['solid_mass_pct'], noise), 0):.5f},{noise:.5f}")
        (folder / "curve.csv").write_text("\n".join(rows))
        run(folder, f"tune oil.csv {LIVE} --measured curve.csv")
        tuned = run(folder, f"wat oil.csv {LIVE} {TARGET} --params=out/tuned.parameters.yaml")[0]
        shifted = run(folder, f"wat oil.csv {LIVE} {TARGET} --params=out/tuned.parameters.yaml --set=gas_shift=0.1")[0]
        with (folder / "out" / "tune" / "tuned.csv").open() as table:
            spread = next(float(row["std_error"]) for row in csv.DictReader(table) if row["parameter"] == "gas_shift")
    with_gas = 1.96 * spread * (shifted["wat_K"] - tuned["wat_K"]) / 0.1
    error = abs(tuned["wat_K"] - true_wat)
    return error**2 <= (tuned["high_K"] - tuned["wat_K"]) ** 2 - with_gas**2, error


if __name__ == "__main__":
    with ThreadPoolExecutor(2) as pool:
        trials = list(pool.map(trial, range(int(sys.argv[2]) if len(sys.argv) > 2 else 100)))
    held, median = sum(inside for inside, _ in trials), statistics.median(error for _, error in trials)
    print(f"the band held the true WAT in {held} of {len(trials)} oils, and the median error is {median:.2f} K")
    sys.exit(int(not (FEWEST_PCT <= 100 * held / len(trials) <= MOST_PCT and median < LARGEST_MEDIAN_K)))
