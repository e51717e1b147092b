"""A program written against the package of fe586aa. It uses every public name, and is never edited."""

import pickle
import warnings
from pathlib import Path

import waxfit
from waxfit import Fluid, Model

Numbers = dict[str, float]
OIL = {"decane": 80, "n-C24": 12, "n-C25": 8}


def run(stored: Path, out: Path) -> Numbers:
    """The program's numbers, by name. It reads from `stored`, and writes into `out`."""
    model = Model.load(stored / "polymorph.parameters.yaml")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", waxfit.WaxfitWarning)
        errors(out)
        return predictions(model, stored, out) | fits(model, stored) | studies(model, stored, out)


def errors(out: Path) -> None:
    for kind, standard, call in [
        (waxfit.InputError, ValueError, lambda: Model("coutinho")),
        (waxfit.FileError, OSError, lambda: Model.load(out / "absent.yaml")),
        (waxfit.SolveError, RuntimeError, lambda: Model("coutinho2000").wat(Fluid.from_masses(OIL), 10)),
    ]:
        try:
            call()
        except waxfit.WaxfitError as error:
            assert isinstance(error, kind) and isinstance(error, standard)
            assert error.cause and isinstance(error.fix, str)
        else:
            raise AssertionError(f"no {kind.__name__}")


def predictions(model: Model, stored: Path, out: Path) -> Numbers:
    oil = Fluid.from_masses(OIL)
    gas = Fluid.from_moles({"methane": 9, "ethane": 1})
    live = waxfit.read_fluids(stored / "dead.csv", gas=gas, gor_sm3_sm3=40, extend_to=60)["dead"]
    typed = waxfit.read_fluids({"component": list(OIL), "mass_pct": list(OIL.values())})["fluid"]
    assert live.name == "dead" and isinstance(waxfit.__version__, str)
    assert "polymorph" in Model.presets() and Model().wat(oil).T_K > 0

    onset = model.wat(oil)
    kelvin, low, high, form = onset
    assert isinstance(onset, waxfit.Wat) and (kelvin, low, high, form) == (onset.T_K, onset.low_K, onset.high_K, onset.form)
    wats = model.wat(live, P_MPa=[25, 30], instrument="dsc")
    assert isinstance(wats, waxfit.Wats)
    model.save(out / "saved.yaml")
    parts = Model(preset="coutinho2006", solids=["pure"], parameters={"temperature_shift": 0.5})

    split = model.flash(live, T_K=280, P_MPa=2)
    vapour = next(phase for phase in split.phases if phase.matter == "vapour")
    assert isinstance(split, waxfit.Equilibrium) and isinstance(vapour, waxfit.Phase) and vapour.form is None

    curve = model.curve(live, T_K=[290, 280], P_MPa=25)
    table, figure = curve.table, curve.figure()
    assert isinstance(curve, waxfit.Results) and isinstance(table, waxfit.Table) and isinstance(figure, waxfit.Figure)
    assert isinstance(curve.warnings, list) and not curve.failures and "composition" in curve.tables
    assert all(len(frame) == 2 for own in (curve, table) for frame in (own.to_pandas(), own.to_polars()))
    assert list(table["T_K"]) == list(table.T_K) == [row["T_K"] for row in table.rows()]
    figure.save(out / "curve.svg")
    assert (out / "curve.svg").read_text(encoding="utf-8") == figure.svg

    drawn = Model.load(stored / "draws.parameters.yaml")
    grid = drawn.export(oil, out / "oil.wax", percentile=90, T_K=(280, 330), P_MPa=(1, 25), points=3)
    assert (out / "oil.wax").exists()
    return {
        "molar_mass": typed.molar_mass_g_mol,
        "fraction": oil.mole_fractions["n-C24"],
        "onset": onset.T_C,
        "low": low,
        "high": high,
        "threshold": model.wat(live, 25, threshold_mass_pct=0.1).T_K,
        "dsc_K": wats.T_K[0],
        "dsc_C": wats.T_C[1],
        "saved": Model.load(out / "saved.yaml").wat(live, 25).T_K,
        "pickled": pickle.loads(pickle.dumps(model)).wat(live, 25).T_K,
        "parts": parts.wat(oil).T_K,
        "solid_beside_vapour": split.solid_mass_pct,
        "vapour": vapour.amount,
        "methane": vapour.mole_fractions["methane"],
        "curve": curve.solid_mass_pct[1],
        "flashes": model.flash(oil, [290, 280]).solid_mass_pct[1],
        "envelope": model.envelope(oil, P_MPa=[1, 25], T_K=[280], threshold_mass_pct=0.5).T_K[0],
        "percentile": grid["cloud_point_C"][0],
    }


def fits(model: Model, stored: Path) -> Numbers:
    measured, fluids = stored / "mixture_measured.csv", waxfit.read_fluids(stored / "mixture.csv")
    validation = model.validate(measured, fluids, instrument="microscope")
    assert isinstance(validation, waxfit.Validation) and len(validation.to_pandas()) == len(validation.to_polars()) == 6

    parameters = {"temperature_shift": 0, "enthalpy_scale": {"start": 1, "prior": 0.05, "bounds": [0.5, None]}}
    fit = model.fit(measured, parameters, fluids=stored / "mixture.csv", objective="huber", scale=2, starts=1, profile=True)
    assert isinstance(fit, waxfit.Fit) and len(fit.to_pandas()) == len(fit.to_polars()) == 2

    # Draws differ between machines, so only their shape is held.
    sampled = Model("ghafourian2026").fit(measured, {"temperature_shift": 0}, fluids["mixture"], posterior=100, seed=3)
    assert sampled.to_arviz().posterior["temperature_shift"].shape == (4, 100)
    return {
        "aad": validation.aad,
        "bias": validation.bias,
        "rms": validation.rms,
        "max": validation.summary["max"][0],
        "calculated": validation.points["calculated"][0],
        "fit_shift": fit.values["temperature_shift"],
        "fit_std_error": fit.parameters["std_error"][0],
        "fit_aad": fit.aad,
        "fit_onset": fit.model.wat(fluids["mixture"]).T_K,
    }


def studies(model: Model, stored: Path, out: Path) -> Numbers:
    tuning = waxfit.tune(stored / "pvt.csv", stored / "wax.csv", name="pvt", model=model, P_MPa=25, T_K=277, out=out / "tuned")
    assert isinstance(tuning, waxfit.Tuning) and tuning.findings and "narrows_by_pct" in tuning.tables["next"]
    assert (out / "tuned/tuned.parameters.yaml").exists()
    campaign = waxfit.run(stored / "stages.yaml", out=out / "run")["stages"]
    assert isinstance(campaign, waxfit.Campaign) and (out / "run/index.html").exists()
    return {
        "tune_share": tuning.values["paraffin_share"],
        "tune_onset": tuning.model.wat(waxfit.read_fluids(stored / "pvt.csv")["pvt"], 25).T_K,
        "campaign_onset": campaign.tables["onset"]["wat_K"][0],
        "campaign_claim": campaign.claims["calculated"][0],
        "campaign_model": campaign.models["fitted"].wat(Fluid.from_masses(OIL), 25).T_K,
    }
