"""Tables of results."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import numpy.typing as npt

Cell = float | str | None


class Table(Mapping[str, npt.NDArray[Any]]):
    """Columns by name, as in the command's CSV files. Each is a NumPy array, and is also an attribute.

    A column of numbers with empty cells is a masked array, so a point that was not solved never passes for a number.
    """

    def __init__(self, columns: list[tuple[str, list[Cell]]], text: str = "") -> None:
        self._columns = dict(columns)
        self._text = text

    def __getitem__(self, name: str) -> npt.NDArray[Any]:
        cells = self._columns[name]
        if any(isinstance(cell, str) for cell in cells):
            return np.array(cells, dtype=object)
        values = np.array(cells, dtype=float)
        return np.ma.masked_invalid(values) if None in cells else values

    def __getattr__(self, name: str) -> npt.NDArray[Any]:
        if name.startswith("_") or name not in self._columns:
            raise AttributeError(f"the table has no column `{name}`")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        return self._text or f"<Table of {', '.join(self)}>"

    def rows(self) -> list[dict[str, Cell]]:
        """A dict for each row."""
        return [dict(zip(self._columns, row, strict=True)) for row in zip(*self._columns.values(), strict=True)]

    def to_pandas(self) -> Any:
        """As a pandas DataFrame."""
        import pandas

        return pandas.DataFrame(self._columns)

    def to_polars(self) -> Any:
        """As a polars DataFrame."""
        import polars

        return polars.DataFrame(self._columns, strict=False)
