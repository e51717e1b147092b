"""Masks, missing values and indexes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas
import polars
import pytest
import waxfit

pytestmark = pytest.mark.filterwarnings("ignore::waxfit.WaxfitWarning")
MODEL = waxfit.Model()
POINTS = {"x_n-C28": [0.012, 0.025, 0.05], "x_toluene": [0.988, 0.975, 0.95], "T_K": [290.1, 295.5, 301.3]}
GAPS = [float("nan"), np.float32("nan"), pandas.NA, pandas.NaT, np.ma.masked]
# Each makes a column whose second cell has no value.
COLUMNS: list[Callable[[list[float]], Any]] = [
    *(lambda own, gap=gap: [own[0], gap, own[2]] for gap in GAPS),
    lambda own: np.array([own[0], np.nan, own[2]]),
    lambda own: np.array([own[0], np.nan, own[2]], dtype=np.float32),
    lambda own: np.ma.array(own, mask=[False, True, False]),
    lambda own: pandas.Series([own[0], None, own[2]]),
    lambda own: pandas.Series([own[0], None, own[2]], dtype="Float64"),
    lambda own: pandas.Series([own[0], pandas.NA, own[2]], dtype=object),
    lambda own: polars.Series([own[0], None, own[2]]),
    lambda own: polars.Series([own[0], float("nan"), own[2]], dtype=polars.Float32),
]


def points(table: Any) -> list[dict]:
    return MODEL.validate(table).points.rows()


@pytest.mark.parametrize("column", COLUMNS)
def test_every_gap_in_a_column_means_what_none_means(column: Callable) -> None:
    expected = points(POINTS | {"u_T_K": [0.1, None, 0.3]})
    assert points(POINTS | {"u_T_K": column([0.1, 0.2, 0.3])}) == expected


@pytest.mark.parametrize(
    "frame",
    [
        pandas.DataFrame,
        lambda columns: pandas.DataFrame(columns).convert_dtypes(),
        polars.DataFrame,
        lambda columns: polars.DataFrame(columns).fill_nan(None),
    ],
)
def test_so_does_a_gap_in_a_frame(frame: Callable) -> None:
    assert points(frame(POINTS | {"u_T_K": [0.1, np.nan, 0.3]})) == points(POINTS | {"u_T_K": [0.1, None, 0.3]})


@pytest.mark.parametrize("gap", [None, *GAPS[:-1]])
def test_so_does_a_gap_in_a_keyword_or_an_amount(gap: Any, bim0: waxfit.Fluid) -> None:
    analysis = {"component": ["n-C10", "n-C20", "n-C24"], "mass_pct": [80, gap, 20]}
    (read,) = waxfit.read_fluids(analysis, molar_mass_g_mol=gap, sheet=gap, gas=gap).values()
    made = waxfit.Fluid.from_masses(dict(zip(*analysis.values(), strict=True)))
    assert made.mole_fractions == pytest.approx(read.mole_fractions)
    assert MODEL.wat(bim0, threshold_mass_pct=gap, instrument=gap) == MODEL.wat(bim0)
    assert MODEL.validate(POINTS, threshold_mass_pct=gap, instrument=gap).points.rows() == points(POINTS)


@pytest.mark.parametrize("column", [*COLUMNS, lambda own: np.ma.masked, lambda own: [np.ma.array(own, mask=[0, 1, 0])]])
def test_a_masked_or_missing_state_is_never_calculated(column: Callable, bim0: waxfit.Fluid) -> None:
    pressures, temperatures = column([1.0, 2.0, 3.0]), column([280.0, 285.0, 290.0])
    for call in (
        lambda: MODEL.wat(bim0, pressures),
        lambda: MODEL.flash(bim0, temperatures),
        lambda: MODEL.flash(bim0, 280, pressures),
        lambda: MODEL.curve(bim0, temperatures),
        lambda: MODEL.envelope(bim0, pressures),
        lambda: MODEL.envelope(bim0, [1], temperatures),
        lambda: MODEL.export(bim0, T_K=(temperatures, None)),
        lambda: MODEL.export(bim0, P_MPa=(None, pressures)),
        lambda: waxfit.tune("oil.csv", "wax.csv", P_MPa=pressures),
    ):
        with pytest.raises(waxfit.InputError, match="masked or missing"):
            call()


def test_a_mask_that_hides_nothing_is_no_obstacle(bim0: waxfit.Fluid) -> None:
    assert MODEL.wat(bim0, np.ma.array([1, 2], mask=False)).T_K.tolist() == MODEL.wat(bim0, [1, 2]).T_K.tolist()


def test_series_are_paired_by_their_index() -> None:
    series = {name: pandas.Series(values, index=["c", "a", "b"]) for name, values in POINTS.items()}
    assert points(series | {"T_K": series["T_K"].sort_index()}) == points(POINTS)
    assert points(series | {"T_K": POINTS["T_K"]}) == points(POINTS)
    assert points(series | {"u_T_K": pandas.Series({"b": 0.3, "c": 0.1})}) == points(POINTS | {"u_T_K": [0.1, None, 0.3]})


def test_series_that_cannot_be_paired_are_refused() -> None:
    series = {name: pandas.Series(values) for name, values in POINTS.items()}
    with pytest.raises(waxfit.InputError, match="cannot be paired"):
        points(series | {"T_K": series["T_K"][::-1], "P_MPa": [1, 2, 3]})
    with pytest.raises(waxfit.InputError, match="repeats a label"):
        points(series | {"T_K": series["T_K"].set_axis([0, 0, 1])})
