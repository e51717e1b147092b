"""Awkward inputs through Python, the installed command and a campaign, which must agree."""

import json
import subprocess
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas
import pytest
import waxfit

pytestmark = pytest.mark.filterwarnings("ignore::waxfit.WaxfitWarning")
QUOTED = 'Well "A" 12'
FILES = {
    "pvt.csv": "Component,Mole %,Molecular weight\nMethane,35,\nEthane,8,\nPropane,6,\nHexanes,5,\nHeptanes,5.5,96\n"
    "Octanes,4.9,107\nNonanes,4.3,121\nDecanes plus,31.3,245\n",
    "wax.csv": "T (°C),Wax (wt%)\n15,0.4\n5,1.0\n-5,1.9\n-15,3.0\n",
    "oil_column.csv": "T (°C),Wax (wt%),oil\n15,0.4,stock-tank\n5,1.0,stock-tank\n-5,1.9,stock-tank\n-15,3.0,stock-tank\n",
    "paraffins.csv": "component,mass_pct\nn-C20,40\nn-C24,30\nn-C28,20\nn-C32,10\n",
    "gas.csv": "component,mole_pct\nmethane,90\nethane,10\n",
    "wats.csv": "P_MPa,WAT_K,instrument\n10,300,\n20,303,microscope\n",
    "quoted.csv": 'fluid,component,mass_pct\n"Well ""A"" 12",n-C10,80\n"Well ""A"" 12",n-C24,20\nB,n-C10,70\nB,n-C24,30\n',
    "plain.csv": "x_n-C28,x_toluene,T_K,trust\n0.01,0.99,295,1\n0.05,0.95,306,100\n0.2,0.8,322,1\n",
    "weighted.csv": "x_n-C28,x_toluene,T_K,weight\n0.01,0.99,295,1\n0.05,0.95,306,100\n0.2,0.8,322,1\n",
}
RECIPE = {"molar_mass_g_mol": 200, "paraffin_mass_pct": 20}
RECIPE_FLAGS = ["--molar-mass", "200", "--paraffin-mass-pct", "20"]
SHIFT = {"temperature_shift": 0}


@pytest.fixture(autouse=True)
def files(empty_folder: None) -> None:
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")


def command(*arguments: str) -> subprocess.CompletedProcess:
    return subprocess.run([Path(sys.executable).with_name("waxfit"), *arguments, "--json"], capture_output=True, check=False)


def answer(*arguments: str) -> Any:
    ran = command(*arguments)
    assert ran.returncode == 0, ran.stderr.decode()
    return json.loads(ran.stdout)


def campaign(datasets: dict, stage: dict) -> waxfit.Campaign:
    Path("c.yaml").write_text(json.dumps({"version": 1, "datasets": datasets, "stages": {"s": stage}}))
    return waxfit.run("c.yaml")["c"]


def validated(points: dict, fluids: dict) -> float:
    """The mean deviation that a campaign finds."""
    datasets = {"gas": {"file": "gas.csv"}} if "gas" in fluids else {}
    datasets |= {"oil": fluids, "points": points | {"fluids": "oil"}}
    return campaign(datasets, {"validate": {"data": "points"}}).tables["s"]["aad"][0]


def test_weights_count_from_a_column_and_from_a_formula() -> None:
    def shifts(file: str, **keys: Any) -> set[float]:
        stage = {"fit": {"data": "points", "parameters": SHIFT}}
        return {
            waxfit.Model().fit(file, SHIFT, **keys).values["temperature_shift"],
            waxfit.Model().fit(pandas.read_csv(file), SHIFT, **keys).values["temperature_shift"],
            campaign({"points": {"file": file, **keys}}, stage).tables["s"]["value"][0],
        }

    assert len(shifts("weighted.csv") | shifts("plain.csv", weight="trust")) == 1
    assert len(shifts("plain.csv")) == 1 and shifts("plain.csv") != shifts("weighted.csv")


def test_an_uncertainty_sets_the_standard_error() -> None:
    fit = waxfit.Model().fit("plain.csv", SHIFT, uncertainty=20)
    table = campaign({"points": {"file": "plain.csv", "uncertainty": 20}}, {"fit": {"data": "points", "parameters": SHIFT}})
    assert fit.parameters["std_error"][0] == table.tables["s"]["std_error"][0] > 5


def test_the_stock_tank_rule_and_a_column_oil_say_the_same() -> None:
    model = waxfit.Model()
    expected = model.validate("wax.csv", "pvt.csv", stock_tank=True).aad
    assert expected != model.validate("wax.csv", "pvt.csv", stock_tank=False).aad
    assert expected == validated({"file": "wax.csv", "stock_tank": True}, {"file": "pvt.csv"})
    assert expected == model.validate("oil_column.csv", "pvt.csv").aad
    assert expected == model.validate("oil_column.csv", waxfit.read_fluids("pvt.csv")).aad
    assert expected == answer("validate", "oil_column.csv", "--fluids", "pvt.csv")["aad"]
    assert expected == validated({"file": "oil_column.csv"}, {"file": "pvt.csv"})
    assert model.validate("wax.csv", "pvt.csv").aad == answer("validate", "wax.csv", "--fluids", "pvt.csv")["aad"]
    assert waxfit.tune("pvt.csv", "oil_column.csv").values == waxfit.tune("pvt.csv", "wax.csv").values


def test_a_recipe_and_a_gas_complete_the_fluids_of_a_validation() -> None:
    model, recipe = waxfit.Model(), RECIPE | {"gas_mole_pct": 20}
    flags = [*RECIPE_FLAGS, "--gas", "gas.csv", "--gas-mole-pct", "20"]
    expected = answer("validate", "wats.csv", "--fluids", "paraffins.csv", *flags)["aad"]
    assert expected == validated({"file": "wats.csv"}, {"file": "paraffins.csv", "recipe": recipe, "gas": "gas"})
    frame = pandas.read_csv("paraffins.csv")
    for fluids in ("paraffins.csv", frame, frame.to_dict("list")):
        assert expected == model.validate("wats.csv", fluids, gas="gas.csv", **recipe).aad
    assert expected == model.validate("wats.csv", waxfit.read_fluids(frame, gas=Path("gas.csv"), **recipe)).aad


@pytest.mark.parametrize(
    ("keys", "flags"),
    [({"instrument": "dsc"}, ["--instrument", "dsc"]), ({"threshold_mass_pct": 0.5}, ["--threshold", "0.5"])],
)
def test_an_instrument_or_a_threshold_says_how_the_wats_were_seen(keys: dict, flags: list[str]) -> None:
    found = waxfit.Model().validate("wats.csv", "pvt.csv", **keys).aad
    assert found != waxfit.Model().validate("wats.csv", "pvt.csv").aad
    assert found == answer("validate", "wats.csv", "--fluids", "pvt.csv", *flags)["aad"]
    assert found == validated({"file": "wats.csv", **keys}, {"file": "pvt.csv"})


def test_a_name_with_quotes_stays_text() -> None:
    (oil,) = waxfit.read_fluids("quoted.csv", fluid=QUOTED).values()
    assert oil.name == QUOTED
    assert waxfit.Model().wat(oil).T_K == answer("wat", "quoted.csv", "--fluid", QUOTED)[0]["wat_K"]
    assert waxfit.Model().validate("wats.csv", "quoted.csv", fluid=QUOTED).aad == waxfit.Model().validate("wats.csv", oil).aad
    answer("tune", "quoted.csv", "--fluid", QUOTED, "--measured", "wats.csv", "--out", "tuned")
    tuning = waxfit.tune("quoted.csv", "wats.csv", name=QUOTED)
    assert tuning.model.wat(oil) == waxfit.Model.load("tuned/tuned.parameters.yaml").wat(oil)
    with pytest.raises(waxfit.InputError, match="`name`"):
        waxfit.tune("quoted.csv", "wats.csv")


@pytest.mark.parametrize(("file", "recipe"), [("pvt.csv", {}), ("paraffins.csv", RECIPE)])
def test_a_tuned_file_is_a_fluid_that_remembers_its_recipe_and_its_oil(file: str, recipe: dict) -> None:
    tuning = waxfit.tune(file, "wax.csv", out="tuned", **recipe)
    tuned = "tuned/tuned.parameters.yaml"
    (oil,) = waxfit.read_fluids(tuned).values()
    model = waxfit.Model.load(tuned)
    assert model.wat(oil, 10).T_K == answer("wat", tuned, "--pressure", "10MPa")[0]["wat_K"]
    expected = answer("validate", "wax.csv", "--fluids", tuned)["aad"]
    assert expected == pytest.approx(tuning.aad, rel=1e-6)
    assert expected == model.validate("wax.csv", tuned).aad == model.validate("wax.csv", oil).aad
    assert expected == model.validate("wax.csv", file).aad
    assert expected == validated({"file": "wax.csv"}, {"file": tuned})
    assert waxfit.tune(tuned, "wax.csv").aad == pytest.approx(tuning.aad, abs=0.05)


def test_a_model_that_was_tuned_on_another_oil_says_so(bim0: waxfit.Fluid) -> None:
    model = waxfit.tune("pvt.csv", "wax.csv").model
    for call in (
        lambda: model.wat(bim0),
        lambda: model.wat(bim0, [1]),
        lambda: model.flash(bim0, 280),
        lambda: model.curve(bim0, [280]),
        lambda: model.export(bim0, points=2),
    ):
        with pytest.warns(waxfit.WaxfitWarning, match="tuned on"):
            call()


def test_a_recipe_that_would_do_nothing_is_refused_by_all() -> None:
    assert command("validate", "plain.csv", *RECIPE_FLAGS).returncode == 2
    with pytest.raises(waxfit.InputError):
        campaign({"points": {"file": "plain.csv", "recipe": RECIPE}}, {"validate": {"data": "points"}})
    with pytest.raises(waxfit.InputError):
        waxfit.Model().validate("plain.csv", **RECIPE)


@pytest.mark.parametrize(
    "call",
    [
        lambda: waxfit.Model().fit("plain.csv", SHIFT, **RECIPE),
        lambda: waxfit.Model().validate("plain.csv", gas="methane"),
        lambda: waxfit.Model().validate("wats.csv", waxfit.read_fluids("pvt.csv"), paraffin_share=0.2),
        lambda: waxfit.read_fluids("pvt.csv", instrument="dsc"),
        lambda: waxfit.read_fluids("pvt.csv", threshold_mass_pct=0.1),
        lambda: waxfit.read_fluids("pvt.csv", stock_tank=False),
        lambda: waxfit.read_fluids("pvt.csv", weight="2"),
        lambda: waxfit.read_fluids("pvt.csv", uncertainty=1),
    ],
)
def test_a_keyword_that_would_do_nothing_is_refused(call: Callable) -> None:
    with pytest.raises(waxfit.InputError):
        call()


@pytest.mark.parametrize(
    ("name", "write"),
    [
        ("model.yaml", lambda oil, path: waxfit.Model().save(path)),
        ("oil.wax", lambda oil, path: waxfit.Model().export(oil, path, points=2)),
        ("curve.svg", lambda oil, path: waxfit.Model().curve(oil, [280, 290]).figure().save(path)),
    ],
)
def test_a_users_file_is_set_aside_and_our_own_is_replaced(name: str, write: Callable, bim0: waxfit.Fluid) -> None:
    path = Path("mine", name)
    path.parent.mkdir()
    path.write_text("my notes")
    with pytest.warns(waxfit.WaxfitWarning, match=name):
        write(bim0, path)
    (aside,) = (own for own in path.parent.iterdir() if own.is_file() and own.read_bytes() == b"my notes")
    assert aside != path
    before = set(path.parent.iterdir())
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        write(bim0, path)
    assert set(path.parent.iterdir()) == before and not any(name in str(own.message) for own in caught)
