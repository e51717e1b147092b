"""Posteriors, against ArviZ."""

import re

import arviz
import pytest
import waxfit

pytestmark = pytest.mark.filterwarnings("ignore::waxfit.WaxfitWarning")
# Without a prior on the first energy, the chains wander along a valley and differ in their spread.
LOOSE = {"nrtl_dg12": 1000, "nrtl_dg21": {"start": 0, "prior": 3000}}
TIGHT = {"nrtl_dg12": {"start": 1000, "prior": 300}, "nrtl_dg21": {"start": 0, "prior": 300}}


def sampled(parameters: dict, draws: int) -> waxfit.Fit:
    model = waxfit.Model("coutinho2006", fluid="nrtl", solids=["pure"])
    return model.fit("datasets/jennings2005_toluene_C28.csv", parameters, posterior=draws)


@pytest.mark.parametrize(("parameters", "draws"), [(LOOSE, 1000), (LOOSE, 101), (TIGHT, 300)])
def test_r_hat_and_the_effective_sample_size_are_those_of_arviz(parameters: dict, draws: int) -> None:
    fit = sampled(parameters, draws)
    r_hat, ess = arviz.rhat(fit.to_arviz()), arviz.ess(fit.to_arviz())
    for row in fit.parameters.rows():
        assert row["r_hat"] == pytest.approx(float(r_hat[row["parameter"]]), rel=1e-9)
        assert row["ess"] == pytest.approx(float(ess[row["parameter"]]), rel=1e-9)


def test_divergences_are_statistics_of_the_sampler_and_not_parameters() -> None:
    fit = sampled(LOOSE, 1000)
    data = fit.to_arviz()
    diverging = data.sample_stats["diverging"]
    assert "diverging" not in data.posterior and diverging.dtype == bool and diverging.shape == (4, 1000)
    (reported,) = re.findall(r"(\d+) of 4000 draws", "\n".join(fit.warnings))
    assert int(diverging.sum()) == int(reported) > 0
