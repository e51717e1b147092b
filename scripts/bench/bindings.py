"""The Python package beside NeqSim's, on Bim0. It needs `pip install .` first."""

import statistics
import timeit

import neqsim_wax
import numpy as np
import waxfit
from common import BIM0, duration, heading, row

ARRAY = 10_000


def best(job: timeit.Timer, number: int) -> float:
    return min(job.repeat(5, number)) / number


if __name__ == "__main__":
    model, fluid = waxfit.Model(), waxfit.Fluid.from_masses({f"n-C{n}": mass for n, mass in BIM0.items()})
    pure = waxfit.Fluid.from_moles({"n-C24": 1})
    pressures = np.linspace(0.1, 50, ARRAY)
    mixtures = [neqsim_wax.system(BIM0, "Won") for _ in range(6)]
    theirs = statistics.median(timeit.Timer(lambda: neqsim_wax.wat(mixtures.pop())).repeat(6, 1)[3:])
    heading("from Python", "waxfit", "NeqSim", "ratio")
    one = best(timeit.Timer(lambda: model.wat(fluid, P_MPa=10)), 2000)
    row("one WAT", duration(one), duration(theirs), f"{theirs / one:,.0f}×")
    many = best(timeit.Timer(lambda: model.wat(fluid, P_MPa=pressures).T_K), 1)
    row(f"an array of {ARRAY:,}, on all threads", duration(many), f"{ARRAY:,} calls", f"{ARRAY * theirs / many:,.0f}×")
    row(
        "one WAT of a pure n-alkane, which bounds the bindings' cost",
        duration(best(timeit.Timer(lambda: model.wat(pure)), 20_000)),
        "",
        "",
    )
