"""Derives the heat capacities of the `polymorph2` property set from calorimetry. No mixture enters it.

The liquids are the reference correlations that `thermo` holds for each n-alkane, continued below the melting point along
their tangent. The solid is the correlation of Lastovka, Fulem, Becerra and Shaw, Fluid Phase Equilib. 268 (2008) 134.
"""

import numpy as np
from chemicals import MW, CAS_from_any, Lastovka_solid, Tm
from thermo import HeatCapacityLiquid

CHAINS = {8: "octane", 10: "decane", 12: "dodecane", 14: "tetradecane", 16: "hexadecane", 18: "octadecane", 20: "eicosane"}
COOLING_K = 40.0
# The tangent is taken over this range above the melting point.
TANGENT_K = (5.0, 25.0)


def difference(carbons: int, cooling: float) -> float:
    """Cp(liquid) less Cp(solid) at some cooling below the melting point, in J/(mol K)."""
    cas = CAS_from_any(CHAINS[carbons])
    melting, mass, liquid = Tm(cas), MW(cas), HeatCapacityLiquid(CASRN=cas)
    near, far = (liquid(melting + above) for above in TANGENT_K)
    continued = near - (far - near) / (TANGENT_K[1] - TANGENT_K[0]) * (cooling + TANGENT_K[0])
    return float(continued - Lastovka_solid(melting - cooling, (3 * carbons + 2) / mass) * mass / 1000)


if __name__ == "__main__":
    at_melting = [difference(carbons, 0) for carbons in CHAINS]
    rises = [(difference(carbons, COOLING_K) - difference(carbons, 0)) / COOLING_K / carbons for carbons in CHAINS]
    per_carbon, of_ends = np.polyfit(list(CHAINS), at_melting, 1)
    print("at melting:", ", ".join(f"C{carbons} {value:.0f}" for carbons, value in zip(CHAINS, at_melting, strict=True)))
    print(f"heat_capacity {per_carbon:.1f}, heat_capacity_ends {of_ends:.0f}, heat_capacity_rise {np.mean(rises):.3f}")
