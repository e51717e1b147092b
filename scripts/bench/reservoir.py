"""Synthetic reservoir fluids at 10 MPa, beside NeqSim with its own wax characterisation. Usage: reservoir.py WAXFIT

waxfit is timed as a whole process on one thread. NeqSim is warm, and its set-up is not timed.
"""

import random
import statistics
import time
from collections.abc import Callable
from typing import Any

import neqsim_wax
from common import duration, heading, row, waxfit, write
from neqsim import jneqsim

FLUIDS, PEER_FLUIDS = 150, 6
# Mole % of methane and of C7+, and the ratio between neighbouring cuts.
KINDS = {"black oil": (35, 45, 0.88), "volatile oil": (55, 22, 0.85), "condensate": (72, 8, 0.80)}
LIGHT = {"nitrogen": 0.5, "CO2": 2, "ethane": 6, "propane": 4, "i-butane": 1, "n-butane": 2, "n-pentane": 2, "n-hexane": 1.5}
# A name, its mole %, and a cut's molar mass.
Analysis = list[tuple[str, float, float | None]]


def analysis(seed: int) -> Analysis:
    rng = random.Random(seed)
    methane, heavy, ratio = list(KINDS.values())[seed % len(KINDS)]
    ratio += rng.uniform(-0.01, 0.01)
    rows: Analysis = [(name, amount, None) for name, amount in (LIGHT | {"methane": methane * rng.uniform(0.9, 1.1)}).items()]
    rows += [(f"C{n}", heavy * (1 - ratio) * ratio ** (n - 7), 14.0 * n - 4) for n in range(7, 20)]
    rows.append(("C20+", heavy * ratio**13, 14 * (20 + ratio / (1 - ratio)) - 4))
    total = sum(amount for _, amount, _ in rows)
    return [(name, 100 * amount / total, mass) for name, amount, mass in rows]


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
    """The mean over the kinds of fluid, after a first round of each."""
    times = []
    for system in [peer(analysis(seed)) for seed in range(PEER_FLUIDS)]:
        start = time.perf_counter()
        job(system)
        times.append(time.perf_counter() - start)
    return statistics.mean(times[len(KINDS) :])


if __name__ == "__main__":
    header = ["fluid", "component", "mole_pct", "molar_mass_g_mol"]
    write("oils.csv", header, ((f"oil{seed}", *part) for seed in range(FLUIDS) for part in analysis(seed)))
    wat, flash = peer_seconds(neqsim_wax.wat), peer_seconds(lambda system: neqsim_wax.solid_mass_pct(system, 278.0))
    # With the n-paraffins stated, the band needs no further solution.
    stated = "--paraffin-share 0.084 --paraffin-decay 0.925"
    jobs = [
        ("WAT at 0.1 mass %", f"wat --threshold 0.1 {stated}", wat),
        ("the same with the band of unknown n-paraffins", "wat --threshold 0.1", wat),
        ("flash at 278 K, from cold", f"curve --temperature 278K {stated}", flash),
    ]
    heading("work on a reservoir fluid", "waxfit", "NeqSim", "ratio")
    write("first.csv", ["fluid", "P_MPa", "wat_K"], ((f"oil{seed}", 10, 300) for seed in range(FLUIDS)))
    ours = waxfit(f"validate first.csv --fluids oils.csv {stated} --threads 1", 2).seconds / FLUIDS
    row("WAT", duration(ours), duration(wat), f"{wat / ours:,.0f}×")
    for work, command, theirs in jobs:
        ours = waxfit(f"{command} oils.csv --pressure 10MPa --threads 1", 2).seconds / FLUIDS
        row(work, duration(ours), duration(theirs), f"{theirs / ours:,.0f}×")
    row(
        "a wax table of 30 × 30, on all threads",
        duration(waxfit("export oils.csv --fluid oil0 --out oil.wax", 2).seconds),
        "",
        "",
    )
