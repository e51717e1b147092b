"""A program written against a released package still runs, and gives its recorded numbers."""

import csv
import runpy
from pathlib import Path

import pytest

RELEASED = Path(__file__).parents[2] / "tests" / "released"
# As in tests/released/main.rs.
SOLVED, FITTED = 1e-6, 1e-4


@pytest.mark.parametrize("release", ["fe586aa"])
def test_a_program_on_the_package_gives_its_recorded_numbers(release, tmp_path):
    stored = RELEASED / release
    now = runpy.run_path(str(stored / "program.py"))["run"](stored, tmp_path)
    with open(stored / "program.py.csv", encoding="utf-8") as file:
        then = {row["name"]: float(row["value"]) for row in csv.DictReader(file)}
    assert list(now) == list(then)
    for name, value in then.items():
        tolerance = FITTED if name.startswith(("tune_", "fit_")) else SOLVED
        assert now[name] == pytest.approx(value, rel=tolerance, abs=tolerance), name
