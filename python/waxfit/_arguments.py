"""Python's arguments in the forms that the native module takes."""

import csv
import io
import json
import math
import os
import sys
from collections.abc import Mapping
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _native
from .errors import InputError

Source = tuple[str, bytes] | str
Options = tuple[str, str, str, _native.Fluid | None, list[Source]]
_READING = ("sheet", "range", "encoding", "decimal", "columns", "basis", "solvent", "axes", "series")
OF_MEASUREMENTS = ("threshold_mass_pct", "instrument", "stock_tank", "weight", "uncertainty")


def refuse(cause: str, fix: str) -> InputError:
    return InputError(f"{cause}\n  fix: {fix}")


def is_gap(value: object) -> bool:
    """Whether it is None, or one of the marks that NumPy and pandas have for no value."""
    if isinstance(value, float | np.floating):
        return math.isnan(value)
    if value is None or value is np.ma.masked:
        return True
    pandas = sys.modules.get("pandas")
    return pandas is not None and (value is pandas.NA or value is pandas.NaT)


def plain(value: Any) -> Any:
    """The same in Python's own types, with None for each gap."""
    if is_gap(value):
        return None
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, Mapping):
        return {key: plain(own) for key, own in value.items()}
    if isinstance(value, list | tuple):
        return [plain(own) for own in value]
    return plain(value.tolist()) if hasattr(value, "tolist") else value


def to_json(value: object, indent: int | None = None) -> str:
    try:
        return json.dumps(plain(value), allow_nan=False, indent=indent)
    except (TypeError, ValueError) as error:
        raise refuse("an argument is no finite number, text, list or dict", "check the keyword arguments") from error


def _has_gap(values: Any) -> bool:
    """Converting to an array of floats would uncover what lies under a mask, so this looks first."""
    if isinstance(values, list | tuple):
        return any(map(_has_gap, values))
    if np.ma.is_masked(values) or is_gap(values):
        return True
    if isinstance(values, float | int):
        return False
    array = np.asarray(values)
    return bool(np.isnan(array).any()) if array.dtype.kind == "f" else any(map(is_gap, array.flat))


def numbers(name: str, values: npt.ArrayLike | None) -> list[float]:
    if values is None:
        return []
    try:
        array = None if _has_gap(values) else np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise refuse(f"`{name}` is not a number or an array of numbers", "give it in the unit that its name ends in") from error
    if array is None:
        raise refuse(f"`{name}` has a masked or missing value", "leave it out, as an array's compressed() or dropna() does")
    return list(array.ravel().tolist())


def optional(name: str, value: Any) -> float | None:
    """A number that has a default. A masked one is a calculation that failed, so it does not ask for the default."""
    if isinstance(value, float):
        return None if math.isnan(value) else value
    if value is None or (is_gap(value) and value is not np.ma.masked):
        return None
    found = numbers(name, value)
    if len(found) != 1:
        raise refuse(f"`{name}` has {len(found)} values", "give one number")
    return found[0]


def limits(name: str, ends: Any) -> tuple[float | None, float | None]:
    try:
        low, high = ends
    except (TypeError, ValueError) as error:
        raise refuse(f"`{name}` is no pair", "give the lowest and the highest value, or None for either") from error
    return optional(name, low), optional(name, high)


def detection(threshold_mass_pct: Any, instrument: Any) -> tuple[float | None, str | None]:
    return optional("threshold_mass_pct", threshold_mass_pct), instrument if isinstance(instrument, str) else plain(instrument)


def amounts(by_component: Mapping[str, float]) -> list[tuple[str, float]]:
    """A component without an amount is left out, as in a table."""
    given = {name: optional(name, amount) for name, amount in by_component.items()}
    return [(name, amount) for name, amount in given.items() if amount is not None]


def _is_from(package: str, kind: str, value: object) -> bool:
    """Imports nothing: an object of a package's type exists only once that package is imported."""
    return isinstance(value, getattr(sys.modules.get(package), kind, ()))


def _paired_by_index(columns: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """The columns with every pandas Series among them on one index, which has the labels of all."""
    indexes = [column.index for column in columns.values() if _is_from("pandas", "Series", column)]
    if all(index.equals(indexes[0]) for index in indexes):
        return columns
    if len(indexes) < len(columns):
        raise refuse("the Series differ in their index, so a column without one cannot be paired", "make every column a Series")
    if not all(index.is_unique for index in indexes):
        raise refuse("the Series differ in their index, and one repeats a label", "give each row a label of its own")
    labels = indexes[0].append(indexes[1:]).unique()
    # As objects, so that whole numbers, which may be names, do not become floats beside a gap.
    return {
        name: (column if column.dtype.kind == "f" else column.astype(object)).reindex(labels) for name, column in columns.items()
    }


def _cells(column: Any) -> list[str]:
    """A float of 32 bits keeps its type until it is text, so that 0.1 stays 0.1."""
    if _is_from("polars", "Series", column):
        # Other ways out of polars wait on its threads, which a forked process lacks.
        values = column.to_list()
        if column.dtype == sys.modules["polars"].Float32:
            values = np.array(values, dtype=np.float32)
    elif _is_from("pandas", "Series", column):
        values = column.array
    else:
        values = column
    return ["" if is_gap(value) else str(value) for value in values]


def _is_column(column: Any) -> bool:
    if isinstance(column, list | tuple):
        return not any(isinstance(cell, list | tuple) for cell in column)
    return len(column.shape if hasattr(column, "shape") else np.shape(column)) == 1


def source(table: Any, name: str = "table") -> Source:
    """A path as it is, and a frame or a dict of columns as CSV."""
    if isinstance(table, str | os.PathLike):
        return os.fsdecode(table)
    if hasattr(table, "to_csv"):
        return name, table.to_csv(index=any(table.index.names)).encode()
    if _is_from("polars", "DataFrame", table):
        table = {column.name: column for column in table.get_columns()}
    if not isinstance(table, Mapping) or not all(map(_is_column, table.values())):
        raise refuse(f"a {type(table).__name__} like this is no table", "give a path, a frame, or a dict of columns")
    columns = [_cells(column) for column in _paired_by_index(table).values()]
    if len({len(column) for column in columns}) > 1:
        raise refuse("the columns differ in length", "fill the gaps with None")
    text = io.StringIO()
    csv.writer(text).writerows([table.keys(), *zip(*columns, strict=True)])
    return name, text.getvalue().encode()


def listed(values: Any) -> list[Any]:
    return list(values) if isinstance(values, list | tuple) else [values]


def sources(tables: Any, name: str = "table") -> list[Source]:
    return [source(table, f"{name}{number}") for number, table in enumerate(listed(tables), 1)]


def components(tables: Any) -> list[Source]:
    return [] if is_gap(tables) else sources(tables, "components")


def parameters(given: Any) -> dict[str, Any]:
    """Each by its keys, where a number alone is its start."""
    if not isinstance(given, Mapping):
        raise refuse("`parameters` is no dict", 'give each with its start, like {"temperature_shift": 0}')
    return {name: own if isinstance(own, Mapping) else {"start": own} for name, own in given.items()}


def options(keywords: dict[str, Any], gas: _native.Fluid | None, components: list[Source]) -> Options:
    """Sorts a dataset's keys into how to read it, how to complete it, and what its rows mean."""
    recipe = plain(keywords)
    reading = {name: recipe.pop(name) for name in _READING if name in recipe}
    meaning = {name: recipe.pop(name) for name in ("fluid", *OF_MEASUREMENTS) if name in recipe}
    # As in a campaign, a number may stand for a name or a formula.
    for keys, name in ((reading, "sheet"), (meaning, "fluid"), (meaning, "weight")):
        if type(keys.get(name)) in (int, float):
            keys[name] = str(keys[name])
    return to_json(reading), to_json(recipe), to_json(meaning), gas, components
