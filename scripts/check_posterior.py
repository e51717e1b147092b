"""Compares waxfit's posterior with that of `emcee`, and their effective samples a second. Usage: check_posterior.py WAXFIT

Both sample NRTL's two energies and the scatter, on the activity coefficients of C13 in hexane. waxfit is timed as a whole
process on one thread, with its report; emcee gets a likelihood that is vectorised over walkers and points.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import emcee
import numpy as np

R, ALPHA = 8.314462618, 0.4
NAMES = ("nrtl_dg12", "nrtl_dg21")
PRIOR_J_MOL = 2000.0
WALKERS, STEPS, BURN_IN = 32, 12_000, 2000
# The quantiles must agree within this share of the posterior's standard deviation.
TOLERANCE = 0.2
CAMPAIGN = f"""version: 1
datasets: {{points: {{file: datasets/morawski2005_C6_C13.csv, filter: solute_fraction < 1}}}}
stages:
  fitted:
    fit:
      data: points
      model: {{preset: coutinho2006, fluid: nrtl, solids: [pure]}}
      residual: activity
      parameters: {{nrtl_dg12: {{start: 0, prior: {PRIOR_J_MOL}}}, nrtl_dg21: {{start: 0, prior: {PRIOR_J_MOL}}}}}
      posterior: 3000
"""


def columns(path: Path, names: tuple[str, ...]) -> Any:
    with path.open(encoding="utf-8") as file:
        return np.array([[float(row[name]) for name in names] for row in csv.DictReader(file)])


def ln_density(walkers: Any, x: Any, temperature: Any, measured: Any) -> Any:
    forward, backward, ln_scatter = (walkers[:, [k]] for k in range(3))
    tau12, tau21 = forward / (R * temperature), backward / (R * temperature)
    g12, g21 = np.exp(-ALPHA * tau12), np.exp(-ALPHA * tau21)
    ln_gamma = (1 - x) ** 2 * (tau21 * (g21 / (x + (1 - x) * g21)) ** 2 + tau12 * g12 / (1 - x + x * g12) ** 2)
    residuals = (np.exp(ln_gamma) - measured) / np.exp(ln_scatter)
    return -(0.5 * residuals**2 + ln_scatter).sum(axis=1) - 0.5 * ((walkers[:, :2] / PRIOR_J_MOL) ** 2).sum(axis=1)


def compare(waxfit: Path, folder: Path) -> float:
    (folder / "c.yaml").write_text(CAMPAIGN)
    start = time.perf_counter()
    subprocess.run([waxfit, "run", "c.yaml", "--quiet", "--threads=1"], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    our_seconds, out = time.perf_counter() - start, folder / "out" / "c"
    ours = columns(out / "fitted.draws.csv", (*NAMES, "scatter (γ)"))
    ours[:, 2] = np.log(ours[:, 2])
    our_samples = columns(out / "fitted.csv", ("ess",)).min()

    data = columns(out / "fitted.points.csv", ("solute_fraction", "T_K", "measured")).T
    best = [*columns(out / "fitted.csv", ("value",)).ravel(), np.log(0.02)]
    sampler = emcee.EnsembleSampler(WALKERS, 3, ln_density, args=tuple(data), vectorize=True)
    sampler.random_state = np.random.RandomState(1).get_state()
    start = time.perf_counter()
    sampler.run_mcmc(best + np.random.default_rng(1).normal(size=(WALKERS, 3)) * [10, 10, 0.1], STEPS)
    their_seconds = time.perf_counter() - start
    theirs = sampler.get_chain(discard=BURN_IN, flat=True)
    their_samples = len(theirs) / sampler.get_autocorr_time(discard=BURN_IN, quiet=True)[:2].max()

    quantiles = [np.quantile(draws, [0.05, 0.5, 0.95], axis=0) for draws in (ours, theirs)]
    difference = float(np.max(np.abs(quantiles[0] - quantiles[1]) / theirs.std(axis=0)))
    print(f"the quantiles differ by at most {difference:.2f} standard deviations")
    print(f"effective samples a second: waxfit {our_samples / our_seconds:.0f}, emcee {their_samples / their_seconds:.0f}")
    return difference


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(int(compare(Path(sys.argv[1]).resolve(), Path(scratch)) > TOLERANCE))
