"""Fluids from files, frames and dicts."""

import os
from collections.abc import Mapping
from typing import Any

from . import _arguments, _native
from .errors import _warn


class Fluid:
    """A mixture. Make one with `from_moles`, `from_masses` or `read_fluids`."""

    __slots__ = ("_native", "name")

    def __init__(self, native: _native.Fluid, name: str = "fluid") -> None:
        if not isinstance(native, _native.Fluid):
            raise _arguments.refuse("the amounts have no basis", "use Fluid.from_moles or Fluid.from_masses")
        self._native = native
        self.name = name

    @classmethod
    def from_moles(cls, amounts: Mapping[str, float], *, components: Any = None) -> "Fluid":
        """Components with their moles, which need not sum to 1. `components` is a table of those that the library lacks."""
        return cls(_native.Fluid(_arguments.amounts(amounts), False, _arguments.components(components)))

    @classmethod
    def from_masses(cls, amounts: Mapping[str, float], *, components: Any = None) -> "Fluid":
        """The same with their masses."""
        return cls(_native.Fluid(_arguments.amounts(amounts), True, _arguments.components(components)))

    @property
    def mole_fractions(self) -> dict[str, float]:
        """By component, as the models see them."""
        return dict(self._native.mole_fractions())

    @property
    def molar_mass_g_mol(self) -> float:
        """The mean molar mass."""
        return self._native.molar_mass()

    def __getstate__(self) -> tuple[bytes, str]:
        return self._native.to_bytes(), self.name

    def __setstate__(self, state: tuple[bytes, str]) -> None:
        content, self.name = state
        self._native = _native.Fluid.from_bytes(content)

    def __repr__(self) -> str:
        return f"<Fluid {self.name}: {len(self.mole_fractions)} components, {self.molar_mass_g_mol:.1f} g/mol>"


def _native_of(fluid: object) -> _native.Fluid:
    if not isinstance(fluid, Fluid):
        fix = "take one from read_fluids(...), or make one with Fluid.from_moles or Fluid.from_masses"
        raise _arguments.refuse(f"a {type(fluid).__name__} is no Fluid", fix)
    return fluid._native


def _gas(gas: Any, components: list[_arguments.Source]) -> _native.Fluid | None:
    """From a fluid, a table of one fluid, or the name of a component."""
    if _arguments.is_gap(gas):
        return None
    if isinstance(gas, Fluid):
        return gas._native
    if isinstance(gas, str) and not os.path.isfile(gas) and not gas.startswith("datasets/"):
        return _native.Fluid([(gas, 1.0)], False, components)
    gases, notices = _native.read_fluids(_arguments.source(gas, "fluid"), _arguments.options({}, None, components))
    _warn(notices)
    if len(gases) != 1:
        raise _arguments.refuse(f"the table of the gas has {len(gases)} fluids", "take one from read_fluids(...)")
    return gases[0][1]


def read_fluids(table: Any, *, gas: Any = None, components: Any = None, **options: Any) -> dict[str, Fluid]:
    """The fluids of a file in any format that waxfit reads, of a pandas or polars frame, or of a dict of columns.

    A tuned parameter file gives its oil, with the tuning. `gas` is a fluid, a table or a component to recombine with. The
    options are a dataset's keys and its recipe's, such as `sheet`, `columns`, `molar_mass_g_mol` and `gor_sm3_sm3`. `fluid`
    keeps only the fluid of that name. `components` is a table of those that the library lacks.
    """
    for name in _arguments.OF_MEASUREMENTS:
        if not _arguments.is_gap(options.get(name)):
            raise _arguments.refuse(f"`{name}` describes measurements, and not fluids", "give it to validate, fit or tune")
    own = _arguments.components(components)
    fluids, notices = _native.read_fluids(_arguments.source(table, "fluid"), _arguments.options(options, _gas(gas, own), own))
    _warn(notices)
    return {name: Fluid(fluid, name) for name, fluid in fluids}
