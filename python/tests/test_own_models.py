"""Formulas, groups and components of one's own. The components and the tables written here are synthetic."""

import math
import pickle
from pathlib import Path

import numpy as np
import pandas
import pytest
import waxfit

pytestmark = pytest.mark.filterwarnings("ignore::waxfit.WaxfitWarning")
FLUIDS, WATS = "datasets/dasilva2017_fluids.csv", "datasets/dasilva2017_wat.csv"
TOLUENE = "datasets/jennings2005_toluene_C28.csv"
GAS_CONSTANT = 8.314462618
IDEAL = {"fluid": "ideal", "solids": ["pure"]}
LOG_MASS = {"melting_temperature": "a*ln(M) + b", "melting_enthalpy": 100_000, "transition_enthalpy": 0, "heat_capacity": 0}
SOLVENT = {"name": ["Thinner"], "aliases": ["spirit"], "family": ["naphthene"], "molar_mass_g_mol": [140]}
PER_FLUID = {"temperature_shift": {"start": 0, "per_group": True}}


def ideal_liquidus(fraction: float, melting_K: float, enthalpy_J_mol: float) -> float:
    return 1 / (1 / melting_K - GAS_CONSTANT * math.log(fraction) / enthalpy_J_mol)


def log_mass(a: float, b: float) -> waxfit.Model:
    return waxfit.Model("coutinho2006", **IDEAL, formulas=LOG_MASS, parameters={"a": a, "b": b})


def test_a_formula_gives_the_closed_form():
    melting = 62 * math.log(waxfit.Fluid.from_moles({"n-C28": 1}).molar_mass_g_mol) - 36
    wat = log_mass(62, -36).wat(waxfit.Fluid.from_moles({"n-C28": 5, "toluene": 95}))
    assert wat.T_K == pytest.approx(ideal_liquidus(0.05, melting, 100_000), abs=1e-5)


def test_coefficients_are_fitted_saved_loaded_and_pickled():
    fluids = {f"C{n}": waxfit.Fluid.from_moles({f"n-C{n}": 5, "toluene": 95}) for n in (20, 24, 28, 32)}
    measured = {"fluid": list(fluids), "WAT_K": [log_mass(62, -36).wat(fluid).T_K for fluid in fluids.values()]}
    fit = log_mass(60, -20).fit(measured, {"a": 60, "b": -20}, fluids, starts=1)
    assert fit.values == pytest.approx({"a": 62, "b": -36}, abs=1e-3)
    fit.model.save("own.parameters.yaml")
    for copy in (waxfit.Model.load("own.parameters.yaml"), pickle.loads(pickle.dumps(fit.model))):
        assert copy.wat(fluids["C24"]) == fit.model.wat(fluids["C24"])


@pytest.mark.parametrize(("parameters", "named"), [({"a": 62}, "`b`"), ({"a": 62, "b": -36, "c": 1}, "`c`")])
def test_a_missing_or_unused_coefficient_is_named(parameters, named):
    with pytest.raises(waxfit.InputError, match=named):
        waxfit.Model("coutinho2006", formulas=LOG_MASS, parameters=parameters)


def test_each_part_is_replaced_and_kept(bim0):
    plain = waxfit.Model("coutinho2006").wat(bim0).T_K
    for part in ({"fluid": "ideal"}, {"solids": ["pure"]}, {"properties": "won"}):
        model = waxfit.Model("coutinho2006", **part)
        assert pickle.loads(pickle.dumps(model)).wat(bim0).T_K == model.wat(bim0).T_K != plain


def test_a_fit_with_groups_gives_a_model_for_each(bim0):
    fit = waxfit.Model("coutinho2006", **IDEAL).fit(WATS, PER_FLUID, FLUIDS, group_by="fluid", starts=1)
    assert list(fit.values) == [f"temperature_shift of {name}" for name in ("Bim0", "Bim5", "Bim13")]
    assert fit.tables["groups"]["temperature_shift"].tolist() == list(fit.values.values())
    fit.model.save("groups.parameters.yaml")
    for model in (fit.model, waxfit.Model.load("groups.parameters.yaml"), pickle.loads(pickle.dumps(fit)).model):
        assert model.validate(WATS, FLUIDS).aad < 1e-4
        assert model.groups["Bim0"].wat(bim0).T_K == pytest.approx(308.75, abs=1e-4)
    for predict in (fit.model.wat, fit.model.curve, fit.model.envelope, fit.model.export, lambda oil: fit.model.flash(oil, 290)):
        with pytest.raises(waxfit.InputError, match="Bim0; Bim5; Bim13"):
            predict(bim0)
    assert waxfit.Model().groups == {}


def test_a_fit_has_the_table_of_its_scatters():
    fit = waxfit.Model("coutinho2006", **IDEAL).fit(TOLUENE, {"temperature_shift": 0}, scatter_by="source", starts=1)
    assert len(fit.tables["scatters"].rows()) == 1


def test_components_serve_fluids_tables_and_parameters():
    pandas.DataFrame(SOLVENT).to_csv("own.csv", index=False)
    fluid = waxfit.Fluid.from_masses({"spirit": 140, "n-C28": 20}, components=SOLVENT)
    (read,) = waxfit.read_fluids({"component": ["thinner", "n-C28"], "mass_pct": [87.5, 12.5]}, components="own.csv").values()
    assert read.mole_fractions == pytest.approx(fluid.mole_fractions) and "Thinner" in fluid.mole_fractions

    pair = "margules_a/n-C28/spirit"
    parts = {"fluid": "margules", "solids": ["pure"], "components": "own.csv"}
    true = waxfit.Model("coutinho2006", **parts, parameters={pair: 1500, "margules_b": 0})
    start = waxfit.Model("coutinho2006", **parts, parameters={pair: 0, "margules_b": 0})
    Path("own.csv").unlink()
    assert true.wat(fluid).T_K > start.wat(fluid).T_K + 1
    line = true.solubility("n-C28", "spirit", fraction=[0.02, 0.1])
    measured = {"x_n-C28": [0.02, 0.1], "x_Thinner": [0.98, 0.9], "T_K": line.T_K}
    fit = pickle.loads(pickle.dumps(start)).fit(measured, {pair: 0}, starts=1)
    assert list(fit.values.values()) == pytest.approx([1500], abs=0.1)
    fit.model.save("own.parameters.yaml")
    for model in (fit.model, waxfit.Model.load("own.parameters.yaml", components=SOLVENT)):
        assert model.validate(measured).aad < 1e-3
    with pytest.raises(waxfit.InputError, match="spirit"):
        waxfit.Fluid.from_moles({"spirit": 1})
    with pytest.raises(waxfit.InputError, match="belong to the model"):
        start.validate(measured, components=SOLVENT)


def test_a_tuning_keeps_its_components():
    oil = {"component": ["spirit", "n-C24"], "mass_pct": [80, 20]}
    tuning = waxfit.tune(oil, {"WAT_K": [300]}, model=waxfit.Model("coutinho2006", **IDEAL), components=SOLVENT)
    assert tuning.model.validate({"WAT_K": [300]}, oil).aad == pytest.approx(abs(tuning.points.deviation[0]))


def test_solubility_goes_both_ways():
    model, fractions = log_mass(0, 335), [0.01, 0.2, 1]
    expected = [ideal_liquidus(fraction, 335, 100_000) for fraction in fractions]
    line = model.solubility("n-C28", "toluene", fraction=fractions)
    assert line.T_K.tolist() == pytest.approx(expected, abs=1e-5) and line.figure().svg.startswith("<svg")
    back = model.solubility(waxfit.Fluid.from_moles({"n-C28": 1}), "toluene", T_K=np.array(expected[:2]))
    assert back.solute_fraction.tolist() == pytest.approx(fractions[:2], rel=1e-5)
    for wrong in ({}, {"fraction": 0.1, "T_K": 300}, {"fraction": 1.5}):
        with pytest.raises(waxfit.InputError, match="fraction"):
            model.solubility("n-C28", "toluene", **wrong)


def test_a_wat_says_what_its_band_is_on():
    fluid = waxfit.Fluid.from_moles({"n-C28": 2, "toluene": 98})
    published = waxfit.Model("coutinho2006", **IDEAL)
    fitted = published.fit(TOLUENE, {"temperature_shift": 0}, starts=1).model
    for model, kind in ((waxfit.Model(), "new measurement"), (fitted, "model value"), (published, None)):
        wat = model.wat(fluid)
        assert wat.band_is_of == pickle.loads(pickle.dumps(wat)).band_is_of == kind
        assert model.wat(fluid, P_MPa=[0.101325]).band_is_of == [kind]
        assert len(wat) == 4 and wat == waxfit.Wat(*wat) and repr(wat).startswith("Wat(T_K=")


ACIDS = {
    "name": ["light", "heavy", "alcohol"],
    "family": ["other"] * 3,
    "molar_mass_g_mol": [200, 256, 46],
    "Tm_K": [317, 335, None],
    "dHm_J_mol": [36_000, 50_000, None],
}


def test_a_solute_of_ones_own_freezes_and_is_fitted():
    model = waxfit.Model("coutinho2006", **IDEAL, components=ACIDS)
    fluid = waxfit.Fluid.from_moles({"heavy": 1, "alcohol": 9}, components=ACIDS)
    expected = ideal_liquidus(0.1, 335, 50_000)
    assert model.wat(pickle.loads(pickle.dumps(fluid))).T_K == pytest.approx(expected, abs=1e-5)
    assert model.solubility("heavy", "alcohol", fraction=0.1).T_K[0] == pytest.approx(expected, abs=1e-5)
    measured = {"x_heavy": [0.1, 0.5], "x_alcohol": [0.9, 0.5], "T_K": [ideal_liquidus(x, 335, 45_000) for x in (0.1, 0.5)]}
    fit = model.fit(measured, {"melting_enthalpy/heavy": None}, starts=1)
    assert fit.values == pytest.approx({"melting_enthalpy/heavy": 45_000}, rel=1e-5)


def test_a_diagram_has_the_ideal_eutectic():
    model = waxfit.Model("coutinho2006", **IDEAL, components=ACIDS)
    diagram = model.diagram(["light", "heavy"], {"x_light": [0.5], "x_heavy": [0.5], "T_K": [322]})
    (eutectic,) = (row for row in diagram.tables["invariants"].rows() if row["kind"] == "eutectic")
    assert eutectic["T_K"] == pytest.approx(ideal_liquidus(eutectic["x_liquid"], 335, 50_000), abs=1e-3)
    assert eutectic["T_K"] == pytest.approx(ideal_liquidus(1 - eutectic["x_liquid"], 317, 36_000), abs=1e-3)
    assert diagram.tables["points"].T_K.tolist() == [322] and diagram.figure().svg.startswith("<svg")
    assert set(model.diagram(["light", "heavy", "alcohol"], T_K=300).T_K) == {300}
    for wrong, said in (({}, "one temperature"), ({"T_K": 300, "sheet": 2}, "`sheet` has no effect")):
        with pytest.raises(waxfit.InputError, match=said):
            model.diagram(["light", "heavy", "alcohol"], **wrong)
