"""Regressions, and campaigns as dicts. The tables written here are synthetic."""

import json
import pickle
from pathlib import Path

import numpy as np
import pandas
import polars
import pytest
import waxfit

pytestmark = pytest.mark.filterwarnings("ignore::waxfit.WaxfitWarning")
PURE = "datasets/finke1954_pure.csv"
LINES = {"x": [1, 2, 3, 4] * 2, "y": [2.1, 3.9, 6.2, 7.9, 5.1, 9.8, 15.1, 20.2], "lab": ["A"] * 4 + ["B"] * 4}
LINE = {"a": 1, "b": 0}
SLOPES = {"a": {"start": 1, "per_group": True}}
SOLVENT = {"name": ["thinner"], "family": ["naphthene"], "molar_mass_g_mol": [140]}


@pytest.mark.parametrize("make", [dict, pandas.DataFrame, polars.DataFrame])
def test_a_regression_is_least_squares(make):
    line = waxfit.regress(make(LINES), "y = a*x + b", LINE, where='lab == "A"')
    (slope, intercept), covariance = np.polyfit(LINES["x"][:4], LINES["y"][:4], 1, cov=True)
    assert line.values == pytest.approx({"a": slope, "b": intercept})
    assert line.parameters.std_error.tolist() == pytest.approx(np.sqrt(np.diag(covariance)))
    assert line.aad == pytest.approx(np.abs(line.points.deviation).mean()) and line.figure().svg.startswith("<svg")
    assert "[[Variables]]" in repr(line) and repr(pickle.loads(pickle.dumps(line))) == repr(line)


def test_a_regression_takes_weights_and_a_seed():
    weighted = waxfit.regress(LINES, "y = a*x + b", LINE, weight="x", sheet=None)
    assert list(weighted.values.values()) == pytest.approx(np.polyfit(LINES["x"], LINES["y"], 1, w=np.sqrt(LINES["x"])))
    drawn = [waxfit.regress(LINES, "y = a*x", {"a": 1}, bootstrap=30, seed=seed) for seed in (1, None, 2)]
    first, usual, second = (own.parameters.bootstrap_std_error[0] for own in drawn)
    assert first == usual != second


@pytest.mark.parametrize("offset", [{"start": 0, "fixed": True, "per_group": True}, 0])
def test_each_group_has_its_own_value_and_draws(offset):
    lines = waxfit.regress(LINES, "y = a*x + b", {**SLOPES, "b": offset}, group_by="lab", posterior=200)
    posterior = lines.to_arviz().posterior
    for name, slope in (("a of A", 2), ("a of B", 5)):
        assert lines.values[name] == pytest.approx(slope, abs=0.05)
        assert posterior[name].shape == (4, 200) and float(posterior[name].median()) == pytest.approx(slope, abs=0.1)


def test_a_dict_gives_what_its_file_gives():
    stage = {"from": "pure", "formula": "T_triple_K = a*ln(carbon_number) + b", "parameters": {"a": 100, "b": 0}}
    campaign = {"datasets": {"pure": {"file": PURE}}, "stages": {"line": {"regress": stage}}}
    Path("filed.yaml").write_text(json.dumps({"version": 1, **campaign}))
    filed = waxfit.run("filed.yaml")["filed"].tables["line"].rows()
    assert waxfit.run(campaign, out="report")["campaign"].tables["line"].rows() == filed
    assert waxfit.regress(PURE, stage["formula"], stage["parameters"]).parameters.rows() == filed
    assert Path("report/index.html").exists() and Path("report/campaign/line.csv").exists()


def test_a_dict_holds_frames_and_models():
    model = waxfit.Model("coutinho2006", fluid="ideal", solids=["pure"], components=SOLVENT)
    measured = pandas.DataFrame({"x_n-C28": [0.02, 0.1], "x_thinner": [0.98, 0.9], "T_K": [300, 313]})
    shift = {"temperature_shift": 0}
    stages = {"shifted": {"fit": {"data": "own", "model": model, "parameters": shift, "starts": np.int64(1)}}}
    ran = waxfit.run({"name": "mine", "datasets": {"own": {"file": measured}}, "stages": stages})["mine"]
    direct = model.fit(measured, shift, starts=1)
    assert ran.tables["shifted"]["value"][0] == direct.values["temperature_shift"]
    assert ran.models["shifted"].validate(measured).aad == direct.aad


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: waxfit.regress(LINES, "y = a*z", {"a": 1}), "`z`"),
        (lambda: waxfit.regress(LINES, "y = a*x", {"a": 1}, objetive="huber"), "objective"),
        (lambda: waxfit.regress(LINES, "y = a*x", {"a": 1}, starts="many"), '"starts": "many"'),
        (lambda: waxfit.regress(LINES, "y = a*x", ["a"]), "parameters"),
        (lambda: waxfit.regress(LINES, "y = a*x", SLOPES), "group_by"),
        (lambda: waxfit.regress([], "y = a*x", {"a": 1}), "no content"),
        (lambda: waxfit.regress("absent.csv", "y = a*x", {"a": 1}), "absent.csv"),
        (lambda: waxfit.run({}), "^the key `stages`"),
        (lambda: waxfit.run({"name": "../up", "stages": {}}), "name of a campaign"),
        (lambda: waxfit.run({"datasets": {"own": pandas.DataFrame(LINES)}, "stages": {}}), "`own` is no dict"),
        (lambda: waxfit.run({"stages": {"score": {"validate": {"data": "absent"}}}}), "`absent`"),
    ],
)
def test_a_mistake_is_named(call, said):
    with pytest.raises(waxfit.WaxfitError, match=said):
        call()
