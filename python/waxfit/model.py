"""A model, and what is calculated and fitted with it."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, overload

import numpy as np
import numpy.typing as npt

from . import _arguments, _campaign, _native
from .errors import _warn
from .fluids import Fluid, _gas, _native_of
from .results import Equilibrium, Phase, Regression, Results, Validation, Wat, Wats
from .tables import Table

ATMOSPHERE_MPA = 0.101325
_METHOD = [
    "residual",
    "objective",
    "scale",
    "group_by",
    "equal_weight",
    "scatter_by",
    "cluster",
    "posterior",
    "starts",
    "profile",
    "bootstrap",
    "cross_validation",
    "seed",
]
# As many as `posterior: true` keeps in a campaign.
_USUAL_DRAWS = 1000


def _named(fluids: Any) -> _arguments.Source | list[tuple[str, _native.Fluid]] | None:
    """Fluids that are complete by their names, and any others as their table."""
    if fluids is None:
        return None
    if isinstance(fluids, Fluid):
        return [(fluids.name, fluids._native)]
    if isinstance(fluids, Mapping) and (not fluids or any(isinstance(own, Fluid) for own in fluids.values())):
        return [(name, _native_of(fluid)) for name, fluid in fluids.items()]
    return _arguments.source(fluids, "fluid")


class Model:
    """A preset, with any of its parts or parameters replaced. It never changes, and it pickles.

    >>> model = Model("coutinho2006", fluid="nrtl", solids=["pure"], parameters={"temperature_shift": 0.5})
    >>> model = Model("coutinho2006", formulas={"melting_temperature": "a*ln(M) + b"}, parameters={"a": 62, "b": -36})

    `components` is a table of those that the library lacks. The model's parameters, and the tables that it reads, may name them.
    """

    __slots__ = ("_native",)

    def __init__(self, preset: str = "polymorph", *, components: Any = None, **parts: Any) -> None:
        file = {"version": _native.PARAMETER_FILE_VERSION, "model": {"preset": preset, **parts}}
        self._native = _native.Model(_arguments.to_json(file), _arguments.components(components))

    @classmethod
    def _of(cls, native: _native.Model) -> "Model":
        model = cls.__new__(cls)
        model._native = native
        return model

    @staticmethod
    def presets() -> list[str]:
        """The names of the presets."""
        return _native.Model.presets()

    @classmethod
    def load(cls, path: str | PathLike[str], *, components: Any = None) -> "Model":
        """The model in a parameter file, which does not hold its `components`."""
        return cls._of(_native.Model.from_file(path, _arguments.components(components)))

    def save(self, path: str | PathLike[str]) -> None:
        """Writes a parameter file, which the command takes as `--params`."""
        _warn(_native.write_file(path, self._native.to_yaml()))

    @property
    def groups(self) -> "dict[str, Model]":
        """The model of each group, if it was fitted with `group_by`. Such a model validates, and its groups predict."""
        return {label: Model._of(model) for label, model in self._native.groups()}

    @property
    def _components(self) -> list[_arguments.Source]:
        return [*self._native.components()]

    def _data(self, measurements: Any, fluids: Any, options: dict[str, Any]) -> Any:
        if "components" in options:
            raise _arguments.refuse("`components` belong to the model", "give them to Model(...) or Model.load(...)")
        gas = _gas(options.pop("gas", None), self._components)
        return _arguments.sources(measurements), _named(fluids), _arguments.options(options, gas, [])

    def __getstate__(self) -> tuple[str, list[_arguments.Source]]:
        return self._native.to_yaml(), self._components

    def __setstate__(self, state: tuple[str, list[_arguments.Source]]) -> None:
        self._native = _native.Model(*state)

    def __repr__(self) -> str:
        preset = self._native.to_yaml().partition("preset: ")[2].partition("\n")[0]
        return f"<Model on {preset}>"

    @overload
    def wat(
        self, fluid: Fluid, P_MPa: float = ..., *, threshold_mass_pct: float | None = ..., instrument: str | None = ...
    ) -> Wat: ...

    @overload
    def wat(
        self,
        fluid: Fluid,
        P_MPa: list[float] | npt.NDArray[Any],
        *,
        threshold_mass_pct: float | None = ...,
        instrument: str | None = ...,
    ) -> Wats: ...

    def wat(
        self, fluid: Fluid, P_MPa: Any = ATMOSPHERE_MPA, *, threshold_mass_pct: float | None = None, instrument: str | None = None
    ) -> Wat | Wats:
        """The wax appearance temperature at a pressure, or at each of an array of them.

        It is that of the first crystal, unless a threshold or an instrument such as "cloud-point" is given.
        """
        if threshold_mass_pct is not None or instrument is not None:
            threshold_mass_pct, instrument = _arguments.detection(threshold_mass_pct, instrument)
        if not isinstance(P_MPa, (float, int, np.number)):
            return Wats(self._native.wats(_native_of(fluid), _arguments.numbers("P_MPa", P_MPa), threshold_mass_pct, instrument))
        kelvin, band, is_of, form, notices = self._native.wat(_native_of(fluid), float(P_MPa), threshold_mass_pct, instrument)
        if notices:
            _warn(notices)
        low, high = band or (None, None)
        wat = Wat(kelvin, low, high, form)
        wat._band_is_of = is_of
        return wat

    @overload
    def flash(self, fluid: Fluid, T_K: float, P_MPa: float = ...) -> Equilibrium: ...

    @overload
    def flash(self, fluid: Fluid, T_K: list[float] | npt.NDArray[Any], P_MPa: npt.ArrayLike = ...) -> Results: ...

    def flash(self, fluid: Fluid, T_K: Any, P_MPa: Any = ATMOSPHERE_MPA) -> Equilibrium | Results:
        """The phases at equilibrium. With an array, it is `curve`."""
        if not isinstance(T_K, (float, int, np.number)) or not isinstance(P_MPa, (float, int, np.number)):
            return self.curve(fluid, T_K, P_MPa)
        (solid, of_oil), phases, notices = self._native.flash(_native_of(fluid), float(T_K), float(P_MPa))
        _warn(notices)
        own = [Phase(matter, form, amount, dict(fractions)) for matter, form, amount, fractions in phases]
        return Equilibrium(solid, own, of_oil)

    def curve(self, fluid: Fluid, T_K: npt.ArrayLike | None = None, P_MPa: npt.ArrayLike = ATMOSPHERE_MPA) -> Results:
        """`solid_mass_pct` at every temperature for each pressure. By default it goes from the WAT to 60 K below."""
        return Results(self._native.curve(_native_of(fluid), _arguments.numbers("T_K", T_K), _arguments.numbers("P_MPa", P_MPa)))

    def envelope(
        self,
        fluid: Fluid,
        P_MPa: npt.ArrayLike | None = None,
        T_K: npt.ArrayLike | None = None,
        *,
        threshold_mass_pct: float | None = None,
        instrument: str | None = None,
    ) -> Results:
        """The WAT line at these pressures, by default to 50 MPa, with the bubble and dew points at these temperatures."""
        pressures = _arguments.numbers("P_MPa", np.linspace(ATMOSPHERE_MPA, 50, 51) if P_MPa is None else P_MPa)
        temperatures = _arguments.numbers("T_K", T_K)
        detection = _arguments.detection(threshold_mass_pct, instrument)
        return Results(self._native.envelope(_native_of(fluid), temperatures, pressures, *detection))

    def solubility(
        self,
        solute: Fluid | str,
        solvent: str,
        *,
        fraction: npt.ArrayLike | None = None,
        T_K: npt.ArrayLike | None = None,
        P_MPa: npt.ArrayLike = ATMOSPHERE_MPA,
    ) -> Results:
        """The liquidus of a fluid or a component in a solvent: `T_K` at each mole `fraction`, or `solute_fraction` at each `T_K`."""
        if not isinstance(solvent, str):
            raise _arguments.refuse(f"a {type(solvent).__name__} is no solvent", "name a component")
        native = _native.Fluid([(solute, 1.0)], False, self._components) if isinstance(solute, str) else _native_of(solute)
        fractions, temperatures = _arguments.numbers("fraction", fraction), _arguments.numbers("T_K", T_K)
        return Results(self._native.solubility(native, solvent, fractions, temperatures, _arguments.numbers("P_MPa", P_MPa)))

    def diagram(
        self,
        system: Sequence[str],
        measurements: Any = None,
        *,
        T_K: npt.ArrayLike | None = None,
        P_MPa: float = ATMOSPHERE_MPA,
        where: str | None = None,
        **options: Any,
    ) -> Results:
        """The T-x diagram of two components, or the isotherm of three at `T_K`. Eutectics and the like are `tables["invariants"]`.

        A binary's `T_K` are the ends of its range. `measurements`, a table or a list of tables, are drawn on the figure. `where`
        chooses among them, and the options are their dataset's keys.
        """
        draft, dataset = _campaign.Draft(), _campaign.given(options)
        temperatures = _arguments.numbers("T_K", T_K) or None
        keys = {"components": system, "T_K": temperatures, "P_MPa": _arguments.optional("P_MPa", P_MPa), "where": where}
        if measurements is None:
            if dataset:
                raise _arguments.refuse(
                    f"`{next(iter(dataset))}` has no effect without `measurements`", "check the keyword arguments"
                )
            return Results(draft.run_stage("diagram", keys, model=self))
        dataset["file"] = [draft.hold(source) for source in _arguments.sources(measurements)]
        return Results(draft.run_stage("diagram", {**keys, "data": "measured"}, model=self, datasets={"measured": dataset}))

    def validate(self, measurements: Any, fluids: Any = None, **options: Any) -> Validation:
        """Calculates every measurement of a file, a frame, a dict of columns, or a list of those.

        `fluids` are those that the rows name: a `Fluid`, a dict of them, or a table, which `gas` and a recipe's keys then
        complete. `fluid` says which of them the rows mean. The other options are a dataset's keys, such as `sheet`,
        `instrument`, `stock_tank`, `weight` and `uncertainty`.
        """
        return Validation(self._native.validate(self._data(measurements, fluids, options)))

    def fit(self, measurements: Any, parameters: Mapping[str, Any], fluids: Any = None, **options: Any) -> "Fit":
        """Fits parameters, each given as its start or as a dict of `start`, `bounds`, `prior`, `fixed` and `per_group`.

        The options are those of `validate`, and of a campaign's fit: `objective`, `scale`, `residual`, `group_by`,
        `equal_weight`, `scatter_by`, `cluster`, `starts`, `profile`, `bootstrap`, `posterior`, `cross_validation` and `seed`.
        """
        method = {name: options.pop(name) for name in _METHOD if name in options}
        columns = ("group_by", "equal_weight", "scatter_by", "cluster")
        method.update({name: [method[name]] for name in columns if isinstance(method.get(name), str)})
        if isinstance(method.get("posterior"), bool):
            method["posterior"] = _USUAL_DRAWS if method["posterior"] else None
        method["parameters"] = list(_arguments.parameters(parameters).items())
        return Fit(*self._native.fit(self._data(measurements, fluids, options), _arguments.to_json(method)))

    def export(
        self,
        fluid: Fluid,
        path: str | PathLike[str] | None = None,
        *,
        percentile: float | None = None,
        T_K: tuple[float | None, float | None] = (None, None),
        P_MPa: tuple[float | None, float | None] = (None, None),
        points: int | None = None,
        adaptive_pressures: bool = False,
        lumps: int | None = None,
    ) -> Table:
        """Writes an OLGA wax table between the lowest and highest `T_K` and `P_MPa`, and returns the same grid.

        `adaptive_pressures` puts a pressure at the bubble point, and more of them where the cloud point moves. `lumps`
        is the number of wax components to lump the chains into.
        """
        native = _native_of(fluid)
        text, grid, notices = self._native.wax_table(
            (fluid.name, native),
            _arguments.optional("percentile", percentile),
            _arguments.limits("T_K", T_K),
            _arguments.limits("P_MPa", P_MPa),
            (_arguments.plain(points), _arguments.plain(adaptive_pressures), _arguments.plain(lumps)),
        )
        _warn(notices)
        if path is not None:
            _warn(_native.write_file(path, text))
        return Table(grid)


class Fit(Regression):
    """A fitted `model`, with its `parameters` and how it fares. It prints as a report."""

    def __init__(self, model: _native.Model, native: _native.Results) -> None:
        super().__init__(native)
        self.model = Model._of(model)
