"""A campaign in memory: a dict that may hold frames and models where a file holds their paths."""

import os
from collections.abc import Mapping
from typing import Any

from . import _arguments, _native

# A dict that states no `version` is of this one, in every release.
_VERSION = 1
_TABLES_OF_A_DATASET = ("file", "fluids", "gas")


class Draft:
    """Gives each table and model a path, by which the campaign's text names it."""

    def __init__(self) -> None:
        self._files: list[tuple[str, _arguments.Source]] = []
        self._components_of_models: list[tuple[str, bytes]] = []

    def hold(self, source: _arguments.Source, extension: str = "csv") -> str:
        path = f"<{len(self._files) + 1}>.{extension}"
        self._files.append((path, source))
        return path

    def _table(self, table: Any, name: str) -> Any:
        """Text stays as it is, since it may be a pattern, a dataset or a component."""
        if isinstance(table, list | tuple):
            return [self._table(own, f"{name}{number}") for number, own in enumerate(table, 1)]
        if table is None or isinstance(table, str):
            return table
        return self.hold(_arguments.source(table, name))

    def _dataset(self, name: str, keys: Any) -> Any:
        if not isinstance(keys, Mapping):
            raise _arguments.refuse(f"the dataset `{name}` is no dict", 'give its table as {"file": table}')
        return {key: self._table(own, name) if key in _TABLES_OF_A_DATASET else own for key, own in keys.items()}

    def _model(self, model: _native.Model) -> str:
        if components := model.components():
            if self._components_of_models not in ([], components):
                raise _arguments.refuse(
                    "the models differ in their `components`", "give all the same, or run a campaign for each"
                )
            self._components_of_models = components
        return self.hold(("the model", model.to_yaml().encode()), "yaml")

    def _with_paths(self, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {key: self._with_paths(own) for key, own in value.items()}
        if isinstance(value, list | tuple):
            return [self._with_paths(own) for own in value]
        if isinstance(native := getattr(value, "_native", None), _native.Model):
            return self._model(native)
        return os.fsdecode(value) if isinstance(value, os.PathLike) else value

    def written(self, campaign: Mapping[str, Any]) -> tuple[str, list[tuple[str, _arguments.Source]]]:
        """The campaign's text, and the files that stand for its paths."""
        keys = {"version": _VERSION, **campaign}
        components = keys.pop("components", None)
        own = [] if components is None else self._table(_arguments.listed(components), "components")
        if isinstance(keys.get("datasets"), Mapping):
            keys["datasets"] = {name: self._dataset(name, dataset) for name, dataset in keys["datasets"].items()}
        keys = self._with_paths(keys)
        keys["components"] = [*map(self.hold, self._components_of_models), *own]
        # With a line for each key, an error can quote the one that is wrong.
        return _arguments.to_json(keys, indent=1), self._files

    def run_stage(self, kind: str, keys: Mapping[str, Any], **top_level: Any) -> _native.Results:
        """Runs a campaign of one stage, which is named after its kind."""
        return _native.run_stage(self.written({**given(top_level), "stages": {kind: {kind: given(keys)}}}), kind)


def given(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Without those that are None, which ask for their default."""
    return {name: value for name, value in keywords.items() if not _arguments.is_gap(value)}
