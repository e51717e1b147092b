"""Python's arguments in the forms that the native module takes."""

import csv
import io
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import numpy.typing as npt

from . import _native
from .errors import InputError

Source = tuple[str, bytes] | str
Options = tuple[str, str, _native.Fluid | None, float | None, str | None]
_READING = ("sheet", "range", "encoding", "decimal", "columns", "basis", "solvent")


def refuse(cause: str, fix: str) -> InputError:
    return InputError(f"{cause}\n  fix: {fix}")


def to_json(value: object) -> str:
    try:
        return json.dumps(value, allow_nan=False, default=lambda own: own.tolist())
    except (AttributeError, TypeError, ValueError) as error:
        raise refuse("an argument is no finite number, text, list or dict", "check the keyword arguments") from error


def numbers(name: str, values: npt.ArrayLike | None) -> list[float]:
    try:
        array = np.asarray([] if values is None else values, dtype=float)
    except (TypeError, ValueError) as error:
        raise refuse(f"`{name}` is not a number or an array of numbers", "give it in the unit that its name ends in") from error
    return list(array.ravel().tolist())


def source(table: Any, name: str = "table") -> Source:
    """A path as it is, and a frame or a dict of columns as CSV."""
    if isinstance(table, str | os.PathLike):
        return os.fsdecode(table)
    if hasattr(table, "write_csv"):
        return name, table.write_csv().encode()
    if hasattr(table, "to_csv"):
        return name, table.to_csv(index=any(table.index.names)).encode()
    if not isinstance(table, Mapping) or not all(np.ndim(column) == 1 for column in table.values()):
        raise refuse(f"a {type(table).__name__} like this is no table", "give a path, a frame, or a dict of columns")
    if len({len(column) for column in table.values()}) > 1:
        raise refuse("the columns differ in length", "fill the gaps with None")
    text = io.StringIO()
    csv.writer(text).writerows([table.keys(), *zip(*table.values(), strict=True)])
    return name, text.getvalue().encode()


def sources(tables: Any) -> list[Source]:
    listed = tables if isinstance(tables, list | tuple) else [tables]
    return [source(table, f"table{number}") for number, table in enumerate(listed, 1)]


def options(keywords: dict[str, Any], gas: _native.Fluid | None = None) -> Options:
    """Sorts a dataset's keys into how to read it, how to complete it, and how its WATs were seen."""
    recipe = dict(keywords)
    reading = {name: recipe.pop(name) for name in _READING if name in recipe}
    if isinstance(reading.get("sheet"), int):
        reading["sheet"] = str(reading["sheet"])
    threshold, instrument = recipe.pop("threshold_mass_pct", None), recipe.pop("instrument", None)
    return to_json(reading), to_json(recipe), gas, threshold, instrument
