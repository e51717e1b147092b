"""The installed package, as a user meets it."""

import _thread
import doctest
import json
import pickle
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pandas
import polars
import pytest
import waxfit

pytestmark = pytest.mark.filterwarnings("ignore::waxfit.WaxfitWarning")
FLUIDS, CURVE = "datasets/dasilva2017_fluids.csv", "datasets/dasilva2017_curve.csv"
TOLUENE = "datasets/jennings2005_toluene_C28.csv"
NRTL = {"nrtl_dg12": 1000, "nrtl_dg21": {"start": 0, "prior": 3000}}


def command(line):
    program = Path(sys.executable).with_name("waxfit")
    return json.loads(subprocess.run([program, *line.split(), "--json"], check=True, capture_output=True).stdout)


def nrtl():
    return waxfit.Model("coutinho2006", fluid="nrtl", solids=["pure"])


def test_results_equal_the_commands_to_the_last_digit(bim0):
    model = waxfit.Model()
    rows = command(f"wat {FLUIDS} --fluid Bim0 --pressure 10MPa,20MPa")
    assert model.wat(bim0, P_MPa=10)[:3] == (rows[0]["wat_K"], rows[0]["low_K"], rows[0]["high_K"])
    assert model.wat(bim0, P_MPa=np.array([10, 20])).T_K.tolist() == [row["wat_K"] for row in rows]
    solid = command(f"curve {FLUIDS} --fluid Bim0 --temperature 290K")[0]["solid_mass_pct"]
    assert model.flash(bim0, T_K=290).solid_mass_pct == solid == model.curve(bim0, T_K=[290]).solid_mass_pct[0]
    assert model.validate(CURVE, FLUIDS).aad == command(f"validate {CURVE} --fluids {FLUIDS}")["aad"]
    assert model.envelope(bim0).T_K[0] == command(f"envelope {FLUIDS} --fluid Bim0")[0]["T_K"]


def test_frames_and_dicts_go_in_and_frames_come_out():
    columns = {"x_n-C28": [0.012, 0.025], "x_toluene": [0.988, 0.975], "T_K": [290.125, 295.5]}
    results = [waxfit.Model().validate(make(columns)) for make in (dict, pandas.DataFrame, polars.DataFrame)]
    assert len({result.aad for result in results}) == 1
    assert results[0].to_pandas()["measured"].tolist() == results[0].to_polars()["measured"].to_list() == columns["T_K"]
    (oil,) = waxfit.read_fluids(pandas.DataFrame({"component": ["n-C10", "n-C24"], "mass_pct": [80, 20]})).values()
    assert oil.mole_fractions == pytest.approx(waxfit.Fluid.from_masses({"decane": 4, "n-C24": 1}).mole_fractions)


def test_importing_needs_no_frames():
    check = "import sys, waxfit; sys.exit('pandas' in sys.modules or 'polars' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_a_fit_reports_and_its_model_pickles_with_its_band():
    fit = nrtl().fit(TOLUENE, NRTL, posterior=200)
    assert fit.aad < 1 and all(word in repr(fit) for word in ("[[Variables]]", "nrtl_dg12", "r_hat"))
    assert fit.figure("corner")._repr_svg_().startswith("<svg")
    assert fit.to_arviz().posterior["nrtl_dg12"].shape == (4, 200)
    mixture = waxfit.Fluid.from_moles({"n-C28": 2, "toluene": 98})
    wat = fit.model.wat(mixture)
    assert wat.low_K < wat.T_K < wat.high_K and pickle.loads(pickle.dumps(fit.model)).wat(mixture) == wat
    assert pickle.loads(pickle.dumps(waxfit.Model())).wat(mixture) == waxfit.Model().wat(mixture)


def test_a_tuned_model_is_saved_and_exported(bim0):
    tuning = waxfit.tune(FLUIDS, CURVE, name="Bim0", out="tuned")
    assert any(finding.startswith("Measure next") for finding in tuning.findings)
    assert waxfit.Model.load("tuned/tuned.parameters.yaml").wat(bim0) == tuning.model.wat(bim0)
    grid = tuning.model.export(bim0, "bim0.wax", points=4)
    assert len(grid.T_K) == 16 and Path("bim0.wax").read_text().startswith("!Name of Table\n'Bim0'")


def test_a_campaign_gives_its_tables_and_claims():
    campaign = waxfit.run("configs/papers/ghafourian2026.yaml")["ghafourian2026"]
    assert "reproduced" in campaign.claims["status"] and campaign.tables["slope"]["value"][0] == pytest.approx(0.22, abs=0.005)


def test_errors_and_notices_speak_python(bim0):
    with pytest.raises(waxfit.InputError) as caught:
        waxfit.read_fluids("datasets/kurniawan2013_nparaffins.csv")
    assert "molar_mass_g_mol" in caught.value.fix and "--" not in caught.value.fix
    with pytest.warns(waxfit.WaxfitWarning, match="extrapolated") as warned:
        waxfit.Model().wat(bim0, P_MPa=200)
    assert warned[0].filename == __file__
    with pytest.raises(waxfit.SolveError, match="pressure rule"):
        waxfit.Model("coutinho2000").wat(bim0, P_MPa=10)
    partly = waxfit.Model("coutinho2000").wat(bim0, P_MPa=[0.1, 10])
    assert partly.T_K.mask.tolist() == [False, True] and partly.status[1] == "out of range"


@pytest.mark.parametrize(
    "call",
    [
        lambda fluid: waxfit.Model("polymorf"),
        lambda fluid: waxfit.Model(solid=["pure"]),
        lambda fluid: waxfit.Model().wat(fluid, P_MPa=float("nan")),
        lambda fluid: waxfit.Model().wat(fluid, P_MPa=["ten"]),
        lambda fluid: waxfit.Model().wat({"n-C20": 1}),
        lambda fluid: waxfit.Model().wat(fluid, instrument="eye"),
        lambda fluid: waxfit.Model().flash(fluid, T_K=-5),
        lambda fluid: waxfit.Model().validate({}),
        lambda fluid: waxfit.Model().validate([]),
        lambda fluid: waxfit.Model().validate("absent.csv"),
        lambda fluid: waxfit.Model().fit(TOLUENE, {"xi": float("inf")}),
        lambda fluid: waxfit.Model().fit(TOLUENE, {"xi": 0}, objetive="huber"),
        lambda fluid: waxfit.Model().export(fluid, points=0),
        lambda fluid: waxfit.Fluid.from_moles({}),
        lambda fluid: waxfit.Fluid.from_moles({"n-C20": -1}),
    ],
)
def test_bad_input_raises_our_own_error(call, bim0):
    with pytest.raises(waxfit.WaxfitError):
        call(bim0)


@pytest.fixture
def keyboard():
    """A job that a shell starts in the background ignores SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_another_thread_runs_during_a_long_fit_and_can_interrupt_it(keyboard):
    threading.Timer(0.3, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        waxfit.Model().fit(CURVE, {"xi": 0, "temperature_shift": 0}, FLUIDS, bootstrap=100_000)
    time.sleep(0.2)
    assert waxfit.Model().validate(TOLUENE).aad < 2


def test_the_docstrings_run():
    assert [doctest.testmod(module).failed for module in (waxfit, waxfit.model)] == [0, 0]
