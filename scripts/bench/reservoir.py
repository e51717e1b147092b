"""Synthetic reservoir fluids at 10 MPa, beside NeqSim with its own wax characterisation. Usage: reservoir.py WAXFIT

waxfit is timed as a whole process on one thread. NeqSim is warm, and its set-up is not timed.
"""

import random
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import neqsim_wax
from common import FOLDER, duration, heading, read, row, waxfit, write
from neqsim import jneqsim

FLUIDS, PEER_FLUIDS = 600, 12
# With the n-paraffins stated, the band needs no further solution.
STATED = "--paraffin-share 0.084 --paraffin-decay 0.925"
# Mole % of methane and of C7+, and the ratio between neighbouring cuts.
KINDS = {"black oil": (35, 45, 0.88), "volatile oil": (55, 22, 0.85), "condensate": (72, 8, 0.80)}
LIGHT = {"nitrogen": 0.5, "CO2": 2, "ethane": 6, "propane": 4, "i-butane": 1, "n-butane": 2, "n-pentane": 2, "n-hexane": 1.5}
# A name, its mole %, and a cut's molar mass.
Analysis = list[tuple[str, float, float | None]]


def in_percent(rows: Analysis) -> Analysis:
    total = sum(amount for _, amount, _ in rows)
    return [(name, 100 * amount / total, mass) for name, amount, mass in rows]


def analysis(seed: int) -> Analysis:
    rng = random.Random(seed)
    methane, heavy, ratio = list(KINDS.values())[seed % len(KINDS)]
    ratio += rng.uniform(-0.01, 0.01)
    rows: Analysis = [(name, amount, None) for name, amount in (LIGHT | {"methane": methane * rng.uniform(0.9, 1.1)}).items()]
    rows += [(f"C{n}", heavy * (1 - ratio) * ratio ** (n - 7), 14.0 * n - 4) for n in range(7, 20)]
    rows.append(("C20+", heavy * ratio**13, 14 * (20 + ratio / (1 - ratio)) - 4))
    return in_percent(rows)


def peer(rows: Analysis) -> Any:
    jneqsim.util.database.NeqSimDataBase.setCreateTemporaryTables(True)
    system = jneqsim.thermo.system.SystemSrkEos(300.0, 100.0)
    for name, amount, mass in rows:
        if mass is None:
            system.addComponent(name, amount)
        else:
            add = system.addPlusFraction if name.endswith("+") else system.addTBPfraction
            add(name.rstrip("+"), amount, mass / 1e3, 1.07 - 2.718281828 ** (3.56073 - 2.93886 * mass**0.1))
    system.getCharacterization().characterisePlusFraction()
    system.getWaxModel().addTBPWax()
    system.createDatabase(True)
    system.setMixingRule(2)
    system.addSolidComplexPhase("wax")
    system.setMultiphaseWaxCheck(True)
    system.init(0)
    system.init(1)
    return system


def peer_seconds(job: Callable[[Any], float]) -> float:
    """The mean over the kinds of fluid. The first half warms it up."""
    times = []
    for system in [peer(analysis(seed)) for seed in range(PEER_FLUIDS)]:
        start = time.perf_counter()
        job(system)
        times.append(time.perf_counter() - start)
    return statistics.mean(times[PEER_FLUIDS // 2 :])


def write_inputs(of_seed: Callable[[int], Analysis]) -> None:
    """The measured values are placeholders."""
    header, seeds = ["fluid", "component", "mole_pct", "molar_mass_g_mol"], range(FLUIDS)
    write("oils.csv", header, ((f"oil{seed}", *part) for seed in seeds for part in of_seed(seed)))
    write("wats.csv", ["fluid", "P_MPa", "wat_K"], ((f"oil{seed}", 10, 300) for seed in seeds))
    write("flashes.csv", ["fluid", "P_MPa", "T_K", "solid_mass_pct"], ((f"oil{seed}", 10, 278, 1) for seed in seeds))


def seconds_each(command: str) -> float:
    return waxfit(f"{command} --threads 1", 3).seconds / FLUIDS


def beside_peer() -> None:
    write_inputs(analysis)
    wat, flash = peer_seconds(neqsim_wax.wat), peer_seconds(lambda system: neqsim_wax.solid_mass_pct(system, 278.0))
    jobs = [
        ("WAT", f"validate wats.csv --fluids oils.csv {STATED}", wat),
        ("WAT at 0.1 mass %", f"wat oils.csv --pressure 10MPa --threshold 0.1 {STATED}", wat),
        ("the same with the band of unknown n-paraffins", "wat oils.csv --pressure 10MPa --threshold 0.1", wat),
        ("flash at 278 K, from cold", f"validate flashes.csv --fluids oils.csv {STATED}", flash),
        ("the same with its tables of compositions", f"curve oils.csv --pressure 10MPa --temperature 278K {STATED}", flash),
    ]
    heading("work on a reservoir fluid", "waxfit", "NeqSim", "ratio")
    for work, command, theirs in jobs:
        ours = seconds_each(command)
        row(work, duration(ours), duration(theirs), f"{theirs / ours:,.0f}×")
    write("oil.csv", ["component", "mole_pct", "molar_mass_g_mol"], analysis(0))
    row("a wax table of 30 × 30, on all threads", duration(waxfit("export oil.csv --out oil.wax", 3).seconds), "", "")


def black_oil(last_cut: int, seed: int) -> Analysis:
    """Twelve compounds, and cuts that each become an n-paraffin and a rest."""
    methane, heavy, ratio = KINDS["black oil"]
    ratio += random.Random(seed).uniform(-0.01, 0.01)
    compounds = LIGHT | {"methane": methane, "cyclohexane": 0.5, "benzene": 0.2, "toluene": 0.3}
    rows: Analysis = [(name, amount, None) for name, amount in compounds.items()]
    rows += [(f"C{n}", heavy * (1 - ratio) * ratio ** (n - 7), 14.0 * n - 4) for n in range(7, last_cut + 1)]
    return in_percent(rows)


def growth() -> None:
    heading("components of a live oil", "WAT", "flash at 278 K")
    for last_cut in (25, 50, 100):
        write_inputs(partial(black_oil, last_cut))
        waxfit("characterise oils.csv --fluid oil0 --csv", 1)
        count = len(read(FOLDER / "stdout"))
        times = (seconds_each(f"validate {file} --fluids oils.csv {STATED}") for file in ("wats.csv", "flashes.csv"))
        row(count, *map(duration, times))


if __name__ == "__main__":
    beside_peer()
    growth()
