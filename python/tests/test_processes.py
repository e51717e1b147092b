"""Other processes: forked, spawned, and joblib's."""

import multiprocessing
import pickle
import warnings
from pathlib import Path
from typing import Any

import joblib
import polars
import pytest
import waxfit

pytestmark = pytest.mark.filterwarnings("ignore::waxfit.WaxfitWarning", "ignore:.*fork")
FLUIDS, CURVE = "datasets/dasilva2017_fluids.csv", "datasets/dasilva2017_curve.csv"
TOLUENE = "datasets/jennings2005_toluene_C28.csv"
CAMPAIGN = f"""version: 1
formats: [parquet]
datasets: {{points: {{file: {TOLUENE}}}}}
stages:
  fitted: {{fit: {{data: points, parameters: {{temperature_shift: 0}}, plot: true}}}}
"""
FRAME = polars.DataFrame({"x_n-C28": [0.012, 0.025], "x_toluene": [0.988, 0.975], "T_K": [290.125, 295.5]})
METHODS = [method for method in ("fork", "spawn") if method in multiprocessing.get_all_start_methods()]
PATIENCE_S = 120


def every_call(folder: Path) -> list[Any]:
    """Makes each kind of call, and returns its numbers and the bytes of its tables."""
    warnings.simplefilter("ignore", waxfit.WaxfitWarning)
    folder.mkdir()
    (folder / "c.yaml").write_text(CAMPAIGN)
    model, oil = waxfit.Model(), waxfit.read_fluids(FLUIDS)["Bim0"]
    fit = model.fit(TOLUENE, {"temperature_shift": 0}, posterior=50, bootstrap=40)
    fit.model.save(folder / "model.yaml")
    fit.figure().save(folder / "figure.svg")
    waxfit.run(folder / "c.yaml", folder / "out")
    return [
        fit.values,
        fit.model.wat(oil),
        fit.model.flash(oil, 280),
        model.wat(oil, [1, 10]).table.rows(),
        model.curve(oil, [280, 290]).table.rows(),
        model.envelope(oil, [1, 10]).table.rows(),
        model.export(oil, folder / "oil.wax", points=3).rows(),
        model.validate(FRAME).to_polars()["calculated"].to_list(),
        waxfit.tune(FLUIDS, CURVE, name="Bim0", out=folder / "tuned").values,
        (folder / "out/c/fitted.points.csv").read_bytes(),
        (folder / "out/c/fitted.points.parquet").read_bytes(),
    ]


def in_a_child(method: str, function: Any, *arguments: Any) -> Any:
    with multiprocessing.get_context(method).Pool(1) as pool:
        return pool.apply_async(function, arguments).get(PATIENCE_S)


@pytest.mark.parametrize("method", METHODS)
def test_a_child_repeats_every_call_of_its_parent(method: str, tmp_path: Path) -> None:
    FRAME.write_csv()  # This starts the threads of Python's polars.
    expected = every_call(tmp_path / "parent")
    assert in_a_child(method, every_call, tmp_path / "child") == expected


def fork_again(generations: int) -> None:
    waxfit.Model().wat(waxfit.read_fluids(FLUIDS)["Bim0"], [1, 10])
    if generations:
        child = multiprocessing.get_context("fork").Process(target=fork_again, args=(generations - 1,))
        child.start()
        child.join(10 * generations)
        child.kill()
        assert child.exitcode == 0


@pytest.mark.skipif("fork" not in METHODS, reason="this system cannot fork")
def test_a_forked_child_can_fork() -> None:
    fork_again(2)


@pytest.mark.parametrize("backend", ["loky", "multiprocessing", "threading"])
def test_joblib_repeats_every_call(backend: str, tmp_path: Path) -> None:
    expected = every_call(tmp_path / "parent")
    jobs = [joblib.delayed(every_call)(tmp_path / name) for name in ("first", "second")]
    assert joblib.Parallel(2, backend=backend, timeout=PATIENCE_S)(jobs) == [expected, expected]


def copied(value: Any) -> Any:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return pickle.loads(pickle.dumps(value))


def content(results: waxfit.Results) -> list[Any]:
    tables = {name: (table.rows(), repr(table)) for name, table in results.tables.items()}
    return [type(results), repr(results), results.table.rows(), tables, results.warnings, results.failures, results._repr_svg_()]


def test_a_fluid_pickles_with_its_analysis() -> None:
    report = {"component": ["methane", "C7", "C8", "C9", "C10+"], "mole_pct": [30, 8, 7, 6, 49], "MW": [None, 96, 107, 121, 245]}
    (oil,) = waxfit.read_fluids(report).values()
    assert (copied(oil).name, copied(oil).mole_fractions) == (oil.name, oil.mole_fractions)
    # These complete the cuts anew, from the analysis.
    for model in (waxfit.Model(), waxfit.Model("polymorph-1"), waxfit.Model(parameters={"paraffin_decay": 0.9})):
        assert copied(model).wat(copied(oil), 10) == model.wat(oil, 10)


def test_every_result_pickles(bim0: waxfit.Fluid) -> None:
    Path("c.yaml").write_text(CAMPAIGN)
    model = waxfit.Model()
    fit = model.fit(TOLUENE, {"temperature_shift": 0}, posterior=50)
    tuning = waxfit.tune(FLUIDS, CURVE, name="Bim0")
    campaign = waxfit.run("c.yaml")["c"]
    partly = waxfit.Model("coutinho2000").wat(bim0, [0.1, 10])
    for results in (fit, tuning, campaign, partly, model.curve(bim0), model.envelope(bim0, [1, 2]), model.validate(TOLUENE)):
        assert content(copied(results)) == content(results)
    for value in (model.wat(bim0), model.flash(bim0, 280), fit.figure()):
        assert copied(value) == value
    assert copied(partly).T_K.mask.tolist() == copied(partly.table).wat_K.mask.tolist() == [False, True]
    assert copied(fit).figure("corner") == fit.figure("corner")
    assert copied(tuning).findings == tuning.findings and copied(tuning).model.wat(bim0) == tuning.model.wat(bim0)
    assert copied(campaign).models["fitted"].wat(bim0) == campaign.models["fitted"].wat(bim0)


def test_every_error_pickles(bim0: waxfit.Fluid) -> None:
    calls = {
        waxfit.InputError: lambda: waxfit.read_fluids("datasets/kurniawan2013_nparaffins.csv"),
        waxfit.FileError: lambda: waxfit.read_fluids("absent.csv"),
        waxfit.SolveError: lambda: waxfit.Model("coutinho2000").wat(bim0, 10),
    }
    for kind, call in calls.items():
        with pytest.raises(kind) as caught:
            call()
        error, copy = caught.value, copied(caught.value)
        assert (type(copy), str(copy), copy.cause, copy.fix) == (kind, str(error), error.cause, error.fix)


@pytest.mark.parametrize("method", METHODS)
def test_fluids_go_to_a_child_and_results_and_errors_come_back(method: str, bim0: waxfit.Fluid) -> None:
    model = waxfit.Model("coutinho2000")
    assert content(in_a_child(method, model.curve, bim0)) == content(model.curve(bim0))
    with pytest.raises(waxfit.SolveError, match="pressure rule"):
        in_a_child(method, model.wat, bim0, 10)
