"""Why `coutinho-wilson` and NeqSim's Wilson model differ on Bim0, one difference at a time. Usage: wilson.py WAXFIT"""

import math
import statistics
from typing import Any

import neqsim_wax
import numpy as np
from common import BIM0, FOLDER, bim0, heading, read, row, waxfit
from numpy.typing import NDArray
from scipy.optimize import brentq

R = 8.314462618
SUBSTITUTIONS = 500
MEASURED = [(float(point["T_C"]) + 273.15, float(point["solid_mass_pct"])) for point in bim0("curve")]
# Each step keeps the parts of those before it.
STEPS = {
    "`coutinho-wilson`": "preset: coutinho-wilson",
    "decane kept out of the solid": "lightest_former: 11",
    "Won's melting data, without a solid transition": "properties: won",
    "an ideal liquid": "fluid: ideal",
}
Vector = NDArray[np.float64]


def our_deviation(parts: list[str]) -> float:
    (FOLDER / "step.yaml").write_text(f"""version: 1
datasets: {{points: {{file: datasets/dasilva2017_curve.csv, fluids: datasets/dasilva2017_fluids.csv, filter: 'fluid == "Bim0"'}}}}
stages: {{scored: {{validate: {{data: points, model: {{{", ".join(parts)}}}}}}}}}
""")
    waxfit("run step.yaml", 1)
    return float(read(FOLDER / "out/step/scored.csv")[0]["aad"])


def solid_mass_pct(ln_ratios: Vector, wilson: Vector) -> float:
    """One Wilson solid, by substitution. `ln_ratios` is ln(x γ of the solid / x of the liquid), without decane."""
    masses = np.array([14.02658 * n + 2.01588 for n in BIM0])
    feed = np.array(list(BIM0.values())) / masses
    feed /= feed.sum()
    solid, amount = feed[1:] / feed[1:].sum(), 0.0
    for _ in range(SUBSTITUTIONS):
        sums = wilson @ solid
        ratios = np.append(0.0, np.exp(ln_ratios - (1 - np.log(sums) - wilson.T @ (solid / sums))))

        def imbalance(share: float, ratios: Vector = ratios) -> float:
            return float(feed @ ((ratios - 1) / (1 + share * (ratios - 1))))

        amount = brentq(imbalance, 0.0, 1 - 1e-9) if imbalance(0.0) > 0 else 0.0
        solid = (feed * ratios / (1 + amount * (ratios - 1)))[1:]
        solid /= solid.sum()
    return float(100 * amount * (solid @ masses[1:]) / (feed @ masses))


def neqsim_terms(mixture: Any, temperature: float) -> tuple[Vector, Vector, Vector]:
    """The ln ratios of consistent equations, how far the solid's reference liquid lies from the mixture's own, and Λ."""
    neqsim_wax.solid_mass_pct(mixture, temperature)
    wax, oil, formers = mixture.getPhase("wax"), mixture.getPhase("oil"), range(1, len(BIM0))
    ratios, offsets = [], []
    for k in formers:
        solid, ln_gamma = wax.getComponent(k), math.log(oil.getActivityCoefficient(k))
        melting = solid.getHeatOfFusion() / R * (1 / temperature - 1 / solid.getTriplePointTemperature())
        reference = math.log(solid.getFugacityCoefficient() / solid.getWilsonActivityCoefficient(wax)) + melting
        ratios.append(melting + ln_gamma)
        offsets.append(reference - (math.log(oil.getComponent(k).getFugacityCoefficient()) - ln_gamma))
    wilson = [[wax.getComponent(i).getCharEnergyParamter(wax, i, j) for j in formers] for i in formers]
    return np.array(ratios), np.array(offsets), np.array(wilson)


def deviation(calculated: list[float]) -> str:
    return f"{statistics.mean(abs(own - solid) for own, (_, solid) in zip(calculated, MEASURED, strict=True)):.2f}"


if __name__ == "__main__":
    heading("model", "mass % off")
    for count, step in enumerate(STEPS, 1):
        row(step, f"{our_deviation(list(STEPS.values())[:count]):.2f}")
    mixture = neqsim_wax.system(BIM0, "Wilson")
    terms = [neqsim_terms(mixture, temperature) for temperature, _ in MEASURED]
    row("NeqSim's SRK liquid and pair energies", deviation([solid_mass_pct(ratios, wilson) for ratios, _, wilson in terms]))
    row(
        f"NeqSim's reference liquid, off by up to {max(offsets.max() for _, offsets, _ in terms):.1f} in ln f",
        deviation([solid_mass_pct(ratios - offsets, wilson) for ratios, offsets, wilson in terms]),
    )
    row("NeqSim itself", deviation([neqsim_wax.solid_mass_pct(mixture, temperature) for temperature, _ in MEASURED]))
