"""Tuning, regression, and campaigns."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from . import _arguments, _campaign, _native
from .errors import InputError
from .fluids import Fluid, _gas
from .model import Fit, Model
from .results import Regression, Results
from .tables import Cell, Table

_READING = ("sheet", "range", "encoding", "columns")
_OF_A_PLAIN_TABLE = (*_READING, "decimal", "weight")
_SCAN = ("exotherm", "scan_rate", "sample_mass", "wax_enthalpy")


class Tuning(Fit):
    """A tuned `model`, with its `findings`. The table `next` ranks what to measure next."""

    @property
    def findings(self) -> list[str]:
        """What the data fixed, what rests on priors, and what is contradictory."""
        return self._native.findings()


def tune(
    fluid: Any,
    measured: Any,
    *,
    name: str | None = None,
    model: Model | None = None,
    gas: Any = None,
    components: Any = None,
    P_MPa: float | None = None,
    T_K: float | None = None,
    out: str | PathLike[str] | None = None,
    **options: Any,
) -> Tuning:
    """Tunes a model to one oil, as `waxfit tune` does.

    `fluid` is what `read_fluids` takes, with its options, and `name` picks one of several. `measured` is a table or a list of
    tables and DSC traces, with the options of `Model.validate`; its own `sheet`, `range`, `encoding` and `columns` are
    `measured_sheet` and so on. The next measurement is chosen for `P_MPa` and `T_K`. With `out`, the report is written
    there.
    """
    if isinstance(fluid, Fluid):
        raise _arguments.refuse("a tuning needs the analysis, and not the completed fluid", "give its file or frame, and `name`")
    scan = _arguments.to_json({key: options.pop(key) for key in _SCAN if key in options})
    kelvin, mpa = _arguments.optional("T_K", T_K), _arguments.optional("P_MPa", P_MPa)
    of_measured = {key: options.pop(f"measured_{key}") for key in _READING if f"measured_{key}" in options}
    if isinstance(of_measured.get("sheet"), int):
        of_measured["sheet"] = str(of_measured["sheet"])
    choices = (name, scan, _arguments.to_json(of_measured), None if model is None else model._native, kelvin, mpa, out)
    own = _arguments.components(components)
    read = _arguments.options(options, _gas(gas, own if model is None else model._components + own), own)
    try:
        return Tuning(*_native.tune(_arguments.source(fluid, "fluid"), _arguments.sources(measured), read, choices))
    except InputError as error:
        # Here `fluid` is the table, so the key that picks one of its fluids is `name`.
        if "with `fluid`" not in error.fix:
            raise
        raise _arguments.refuse(error.cause, error.fix.replace("with `fluid`", "with `name`")) from None


def regress(table: Any, formula: str, parameters: Mapping[str, Any], **options: Any) -> Regression:
    """Fits a formula, such as "y = a*ln(x) + b", to the columns of a table, or of a list of tables.

    `parameters` are as in `Model.fit`. The options are the keys of a campaign's `regress` stage, such as `where`, `uncertainty`,
    `group_by` and `bootstrap`; `seed`; and a dataset's `sheet`, `range`, `encoding`, `decimal`, `columns` and `weight`.
    """
    draft = _campaign.Draft()
    dataset = _campaign.given({key: options.pop(key, None) for key in _OF_A_PLAIN_TABLE})
    dataset["file"] = [draft.hold(source) for source in _arguments.sources(table)]
    seed = options.pop("seed", None)
    keys = {"plot": True, **options, "from": "table", "formula": formula, "parameters": _arguments.parameters(parameters)}
    return Regression(draft.run_stage("regress", keys, datasets={"table": dataset}, seed=seed))


class Campaign(Results):
    """What a campaign produced: `tables` by `stage` or `stage.table`, its `claims`, and its fitted `models`."""

    def __init__(
        self, native: _native.Results, claims: list[tuple[str, list[Cell]]], models: list[tuple[str, _native.Model]]
    ) -> None:
        super().__init__(native)
        self.claims = Table(claims)
        self.models = {stage: Model._of(model) for stage, model in models}

    def __repr__(self) -> str:
        return f"<Campaign with {', '.join(self._native.table_names())}>"


def run(path: str | PathLike[str] | Mapping[str, Any], out: str | PathLike[str] | None = None) -> dict[str, Campaign]:
    """Runs a campaign, or all in a folder, and returns them by name. With `out`, the report is written there.

    A dict has the keys of a campaign's file, and may hold frames and models in place of their paths. Its paths start from the
    working folder, and its name is "campaign" unless it has one.
    """
    campaign = _campaign.Draft().written(path) if isinstance(path, Mapping) else path
    return {name: Campaign(results, claims, models) for name, results, claims, models in _native.run(campaign, out)}
