"""Wax appearance temperatures and wax amounts of petroleum fluids.

>>> import waxfit
>>> oil = waxfit.Fluid.from_masses({"decane": 80, "n-C24": 12, "n-C25": 8})
>>> 290 < waxfit.Model().wat(oil, P_MPa=10).T_K < 305
True

A name that holds a quantity ends in its unit. Notices arrive as `WaxfitWarning`, and errors as `WaxfitError`.
"""

from ._native import VERSION as __version__  # noqa: F401
from .errors import FileError, InputError, SolveError, WaxfitError, WaxfitWarning
from .fluids import Fluid, read_fluids
from .model import Fit, Model
from .results import Equilibrium, Figure, Phase, Regression, Results, Validation, Wat, Wats
from .studies import Campaign, Tuning, regress, run, tune
from .tables import Table

__all__ = [
    "Campaign",
    "Equilibrium",
    "Figure",
    "FileError",
    "Fit",
    "Fluid",
    "InputError",
    "Model",
    "Phase",
    "Regression",
    "Results",
    "SolveError",
    "Table",
    "Tuning",
    "Validation",
    "Wat",
    "Wats",
    "WaxfitError",
    "WaxfitWarning",
    "read_fluids",
    "regress",
    "run",
    "tune",
]
