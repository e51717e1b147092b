"""What calculations return."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import Any, NamedTuple

import numpy.typing as npt

from . import _arguments, _native
from .errors import _warn
from .tables import Table

_ZERO_CELSIUS = 273.15


class Wat(NamedTuple):
    """A wax appearance temperature, with the ends of its 95 % band if the model has one.

    An untuned model's band is on a new measurement, and a fitted one's on the model's value.
    """

    T_K: float
    low_K: float | None
    high_K: float | None
    form: str

    @property
    def T_C(self) -> float:
        """The same in °C."""
        return self.T_K - _ZERO_CELSIUS


@dataclass(frozen=True)
class Phase:
    """A `vapour`, `liquid` or `solid`, with its moles in a mole of feed."""

    matter: str
    form: str | None
    amount: float
    mole_fractions: dict[str, float]


@dataclass(frozen=True)
class Equilibrium:
    """The phases at one temperature and pressure. The solid is given per mass of the fluid, and of its oil without the vapour."""

    solid_mass_pct: float
    phases: list[Phase]
    solid_mass_pct_of_oil: float | None = None


@dataclass(frozen=True, repr=False)
class Figure:
    """A figure. Jupyter shows it."""

    svg: str

    def save(self, path: str | PathLike[str]) -> None:
        """Writes it as SVG."""
        _warn(_native.write_file(path, self.svg))

    def _repr_svg_(self) -> str:
        return self.svg


class Results:
    """Tables and figures. The columns of the main table are attributes, and Jupyter shows the main figure."""

    def __init__(self, native: _native.Results) -> None:
        self._native = native
        self.warnings = native.warnings()
        self.failures = native.failures()
        _warn(self.warnings)
        _warn([f"{len(self.failures)} points failed to solve; the first is {self.failures[0]}"] if self.failures else [])

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_native": self._native.to_bytes()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _native=_native.Results.from_bytes(state["_native"]))

    def _table(self, name: str) -> Table:
        return Table(self._native.columns(name), self._native.text(name))

    @cached_property
    def table(self) -> Table:
        """The main table."""
        return Table(self._native.columns(""))

    @cached_property
    def tables(self) -> dict[str, Table]:
        """The other tables, by name."""
        return {name: self._table(name) for name in self._native.table_names() if name}

    def figure(self, name: str | None = None) -> Figure:
        """The figure of that name, or the first."""
        return Figure(self._native.svg(next(iter(self._native.figure_names()), "") if name is None else name))

    def to_pandas(self) -> Any:
        """The main table as a pandas DataFrame."""
        return self.table.to_pandas()

    def to_polars(self) -> Any:
        """The main table as a polars DataFrame."""
        return self.table.to_polars()

    def __getattr__(self, name: str) -> npt.NDArray[Any]:
        if name.startswith("_") or name not in self.table:
            raise AttributeError(f"{type(self).__name__} has no attribute or column `{name}`")
        return self.table[name]

    def __repr__(self) -> str:
        return self._native.text("")

    def _repr_svg_(self) -> str | None:
        return self.figure().svg if "" in self._native.figure_names() else None


class Wats(Results):
    """WATs at an array of pressures."""

    @property
    def T_K(self) -> npt.NDArray[Any]:
        """Masked where there is none; the columns `status` and `reason` say why."""
        return self.table["wat_K"]

    @property
    def T_C(self) -> npt.NDArray[Any]:
        """The same in °C."""
        return self.table["wat_C"]


class Validation(Results):
    """A model against measurements. Deviations are calculated less measured."""

    _SUMMARY = ""

    @cached_property
    def summary(self) -> Table:
        """A row for each unit."""
        return self._table(self._SUMMARY)

    @property
    def points(self) -> Table:
        """A row for each measurement."""
        return self.tables["points"]

    def _overall(self, column: str) -> float:
        rows = self.summary.rows()
        if len(rows) != 1:
            raise _arguments.refuse("the points are in several units, which no mean may mix", "read `summary`")
        if not isinstance(value := rows[0][column], float):
            raise _arguments.refuse("no point was solved", "read the column `reason` of `points`")
        return value

    @property
    def aad(self) -> float:
        """The mean absolute deviation of the points that were solved."""
        return self._overall("aad")

    @property
    def bias(self) -> float:
        """Their mean deviation."""
        return self._overall("bias")

    @property
    def rms(self) -> float:
        """Their root mean square deviation."""
        return self._overall("rms")

    def to_pandas(self) -> Any:
        """The points as a pandas DataFrame."""
        return self.points.to_pandas()

    def to_polars(self) -> Any:
        """The points as a polars DataFrame."""
        return self.points.to_polars()
