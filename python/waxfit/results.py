"""What calculations return."""

from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt

from . import _arguments, _native
from .errors import _warn
from .tables import Cell, Table

_ZERO_CELSIUS = 273.15


class _WatFields(NamedTuple):
    T_K: float
    low_K: float | None
    high_K: float | None
    form: str


class Wat(_WatFields):
    """A wax appearance temperature, with the ends of its 95 % band if the model has one. It is a named tuple of four."""

    _band_is_of: str | None = None

    @property
    def band_is_of(self) -> str | None:
        """What the band is on: "new measurement" or "model value". None without a band."""
        return self._band_is_of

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

    @property
    def band_is_of(self) -> list[str | None]:
        """What each band is on, as `Wat.band_is_of` says it."""
        return [band if isinstance(band := row.get("band"), str) else None for row in self.table.rows()]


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


def _of_group(name: Cell, group: Cell) -> str:
    """A parameter's name as messages and the table `draws` have it."""
    return f"{name}" if group is None else f"{name} of {group}"


class Regression(Validation):
    """Fitted `parameters`, and how they fare. It prints as a report."""

    _SUMMARY = "summary"

    def __init__(self, native: _native.Results) -> None:
        super().__init__(native)
        self.parameters = self._table("")

    @property
    def values(self) -> dict[str, float]:
        """The fitted values by name. One that belongs to a group is named like "xi of Bim0"."""
        names = [_of_group(row["parameter"], row.get("group")) for row in self.parameters.rows()]
        return dict(zip(names, self.parameters["value"].tolist(), strict=True))

    def to_pandas(self) -> Any:
        """The parameters as a pandas DataFrame."""
        return self.parameters.to_pandas()

    def to_polars(self) -> Any:
        """The parameters as a polars DataFrame."""
        return self.parameters.to_polars()

    def to_arviz(self) -> Any:
        """The posterior's draws, for ArviZ. Its `sample_stats` say which of them diverged."""
        if "draws" not in self.tables:
            raise _arguments.refuse("the fit has no posterior", "fit with posterior=True")
        import arviz

        draws = self.tables["draws"]
        chains = len(np.unique(draws["chain"]))
        names = [name for name in draws if name not in ("group", "chain", "draw", "diverging")]
        # Groups that share no parameter are sampled apart, and their draws follow one another.
        labels = np.array(draws["group"].tolist(), dtype=object)
        blocks = {label: labels == label for label in dict.fromkeys(labels)}
        posterior = {
            _of_group(name, label).replace("/", " "): draws[name][rows].reshape(chains, -1)
            for label, rows in blocks.items()
            for name in names
            if not np.ma.is_masked(draws[name][rows])
        }
        diverging = np.any([draws["diverging"][rows].reshape(chains, -1) for rows in blocks.values()], axis=0)
        groups = {"posterior": posterior, "sample_stats": {"diverging": diverging}}
        return arviz.from_dict(**groups) if arviz.__version__.startswith("0.") else arviz.from_dict(groups)

    def __repr__(self) -> str:
        sections = {
            "Fit Statistics": self._native.text("summary"),
            "Variables": self._native.text(""),
            "Correlations": self._native.text("correlations"),
            "Findings": "\n".join(self._native.findings()),
            "Warnings": "\n".join(self.warnings + self.failures),
        }
        indented = {title: "".join(f"    {line}\n" for line in text.splitlines() if line) for title, text in sections.items()}
        return "".join(f"[[{title}]]\n{text}" for title, text in indented.items() if text)
