"""waxfit against NeqSim and thermo, on one thread. Usage: peers.py WAXFIT

waxfit is timed as a whole process, with reading and printing. The peers are warmed up first, and their set-up is not timed.
"""

import json
import os
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import neqsim_wax
import numpy as np
from common import BIM0, DATASETS, FOLDER, bim0, duration, heading, read, row, varied, waxfit, write_points
from scipy.optimize import least_squares
from thermo.nrtl import NRTL, NRTL_gammas

FLUIDS = 4000
RESAMPLES = 1000
R = 8.314462618
ALPHAS = [[0.0, 0.4], [0.4, 0.0]]
# The parts that come nearest to NeqSim's Wilson model; see wilson.py.
LIKE_NEQSIM = "{preset: coutinho-wilson, lightest_former: 11, properties: won, fluid: ideal}"


def median_time(jobs: list[Callable[[], float]]) -> float:
    """The first half of the jobs warms the peer up."""
    times = []
    for job in jobs:
        start = time.perf_counter()
        job()
        times.append(time.perf_counter() - start)
    return statistics.median(times[len(jobs) // 2 :])


def our_deviation(points: str, model: str) -> float:
    """`model` is the flag that chooses one."""
    waxfit(f"validate {DATASETS}/dasilva2017_{points}.csv --fluids {DATASETS}/dasilva2017_fluids.csv {model} --json", 1)
    scored = json.loads((FOLDER / "stdout").read_text())["points"]
    return statistics.mean(abs(float(point["deviation"])) for point in scored if point["fluid"] == "Bim0")


def compare(work: str, peer: str, ours: float, theirs: float, our_result: str, their_result: str) -> None:
    row(work, peer, duration(ours), duration(theirs), f"{theirs / ours:,.0f}×", our_result, their_result)


def wat() -> None:
    write_points("wats.csv", varied(BIM0, FLUIDS))
    ours = waxfit("validate wats.csv --threads 1").seconds / FLUIDS
    times = {}
    for model in ("Pedersen", "Won", "Wilson", "Coutinho"):
        times[model] = median_time([partial(neqsim_wax.wat, neqsim_wax.system(fluid, model)) for fluid in varied(BIM0, 10)])
    fastest = min(times, key=lambda model: times[model])
    error = abs(neqsim_wax.wat(neqsim_wax.system(BIM0, fastest)) - float(bim0("wat")[0]["T_K"]))
    results = f"{our_deviation('wat', '--model polymorph'):.2f} K off", f"{error:.2f} K off"
    compare("WAT, `polymorph`", f"NeqSim, {fastest}", ours, times[fastest], *results)


def flash(work: str, model: str, peer: str, step: int = 1) -> None:
    """38 temperatures, taken in steps of so many K. Both programs start a flash from the last, if that helps."""
    temperatures = [263.0 + k * step % 38 for k in range(FLUIDS)]
    write_points("flashes.csv", varied(BIM0, FLUIDS), temperatures)
    ours = waxfit(f"validate flashes.csv --threads 1 {model}").seconds / FLUIDS
    mixture, sweep = neqsim_wax.system(BIM0, peer), temperatures[:38]

    def curve() -> float:
        # NeqSim is several times faster when one system is flashed again than on fresh copies.
        return sum(neqsim_wax.solid_mass_pct(mixture, temperature) for temperature in sweep)

    theirs = median_time([curve] * 12) / len(sweep)
    measured = [(float(point["T_C"]) + 273.15, float(point["solid_mass_pct"])) for point in bim0("curve")]
    error = statistics.mean(abs(neqsim_wax.solid_mass_pct(mixture, t) - solid) for t, solid in measured)
    results = f"{our_deviation('curve', model):.2f} mass % off", f"{error:.2f} mass % off"
    compare(f"flash, {work}", f"NeqSim, {peer}", ours, theirs, *results)


def by_class(x: float, temperature: float, a: float, b: float) -> Any:
    return NRTL(T=temperature, xs=[x, 1 - x], tau_bs=[[0.0, a], [b, 0.0]], alpha_cs=ALPHAS).gammas()[0]


def by_function(x: float, temperature: float, a: float, b: float) -> Any:
    return NRTL_gammas([x, 1 - x], [[0.0, a / temperature], [b / temperature, 0.0]], ALPHAS)[0]


def fit_nrtl(gamma: Callable[[float, float, float, float], Any], points: list[tuple[float, float, float]], start: Any) -> Any:
    def residuals(energies: Any) -> list[float]:
        a, b = (float(energy) / R for energy in energies)
        return [gamma(x, temperature, a, b) - measured for x, temperature, measured in points]

    return least_squares(residuals, start, method="lm").x


def bootstrap() -> None:
    """Both fit the activity coefficients of C13 in hexane, and start each refit from the best fit."""
    (FOLDER / "nrtl.yaml").write_text(f"""version: 1
datasets: {{points: {{file: datasets/morawski2005_C6_C13.csv, filter: solute_fraction < 1}}}}
stages:
  fitted:
    fit:
      data: points
      model: {{preset: coutinho2006, fluid: nrtl, solids: [pure]}}
      residual: activity
      parameters: {{nrtl_dg12: -1000, nrtl_dg21: 2000}}
      starts: 1
      bootstrap: {RESAMPLES}
""")
    ours = waxfit("run nrtl.yaml --threads 1").seconds
    table = read(FOLDER / "out/nrtl/fitted.points.csv")
    points = [(float(point["solute_fraction"]), float(point["T_K"]), float(point["measured"])) for point in table]
    own = read(FOLDER / "out/nrtl/fitted.csv")[0]
    our_result = f"Δg12 {float(own['value']):.0f} ± {float(own['bootstrap_std_error']):.0f}"
    for peer, gamma in (("thermo's `NRTL` class", by_class), ("thermo's bare `NRTL_gammas`", by_function)):
        fit_nrtl(gamma, points, [-1000.0, 2000.0])
        start, rng = time.perf_counter(), np.random.default_rng(1)
        best = fit_nrtl(gamma, points, [-1000.0, 2000.0])
        draws = ([points[k] for k in rng.integers(len(points), size=len(points))] for _ in range(RESAMPLES))
        spread = np.std([fit_nrtl(gamma, drawn, best)[0] for drawn in draws])
        theirs = time.perf_counter() - start
        compare(f"NRTL, {RESAMPLES:,} bootstrap refits", peer, ours, theirs, our_result, f"{best[0]:.0f} ± {spread:.0f}")


if __name__ == "__main__":
    heading("work", "peer", "waxfit", "peer's time", "ratio", "waxfit's result", "peer's result")
    wat()
    flash("`coutinho-wilson`", "--model coutinho-wilson", "Wilson")
    (FOLDER / "alike.yaml").write_text(f"version: 2\nmodel: {LIKE_NEQSIM}\n")
    flash("the same with NeqSim's data", "--params alike.yaml", "Wilson")
    flash("`coutinho2000`", "--model coutinho2000", "Pedersen")
    flash("the same in jumps of 17 K, from cold", "--model coutinho2000", "Pedersen", 17)
    bootstrap()
