"""n-Alkane mixtures in NeqSim."""

import math
from typing import Any

from common import Fluid
from neqsim import jneqsim

ATMOSPHERE_BAR = 1.01325


def system(fluid: Fluid, model: str) -> Any:
    """NeqSim's database lacks several long chains, so those above decane are cuts with Won's melting data."""
    jneqsim.util.database.NeqSimDataBase.setCreateTemporaryTables(True)
    mixture = jneqsim.thermo.system.SystemSrkEos(300.0, ATMOSPHERE_BAR)
    masses = [14.02658 * n + 2.01588 for n in fluid]
    for (n, amount), mass in zip(fluid.items(), masses, strict=True):
        if n == 10:
            mixture.addComponent("nC10", amount / mass)
        else:
            mixture.addTBPfraction(f"C{n}", amount / mass, mass / 1e3, 0.3915 + 0.0675 * math.log(mass))
    mixture.createDatabase(True)
    mixture.setMixingRule(2)
    mixture.setWaxModelType(model)
    mixture.addSolidComplexPhase("wax")
    mixture.setMultiphaseWaxCheck(True)
    for phase in (phase for phase in mixture.getPhases() if phase is not None):
        for k, (n, mass) in enumerate(zip(fluid, masses, strict=True)):
            component, source = phase.getComponent(k), mixture.getPhases()[0].getComponent(k)
            component.setTC(source.getTC())
            component.setPC(source.getPC())
            component.setAcentricFactor(source.getAcentricFactor())
            component.setMolarMass(source.getMolarMass())
            if n > 10:
                melting = 374.5 + 0.02617 * mass - 20172 / mass
                component.setWaxFormer(True)
                component.setTriplePointTemperature(melting)
                component.setHeatOfFusion(0.1426 * 4.184 * mass * melting)
    mixture.init(0)
    mixture.init(1)
    return mixture


def wat(mixture: Any) -> float:
    jneqsim.thermodynamicoperations.ThermodynamicOperations(mixture).calcWAT()
    return float(mixture.getTemperature())


def solid_mass_pct(mixture: Any, temperature: float) -> float:
    mixture.setMultiPhaseCheck(True)
    mixture.setTemperature(temperature)
    jneqsim.thermodynamicoperations.ThermodynamicOperations(mixture).TPflash()
    return 100 * float(mixture.getWtFraction(mixture.getPhaseNumberOfPhase("wax"))) if mixture.hasPhaseType("wax") else 0.0
