"""Fits weighted by the error bars, against statsmodels and SciPy."""

import numpy as np
import pytest
import statsmodels.api as sm
import xarray as xr
from scipy.optimize import curve_fit

import solnb


def with_bars(data, relative):
    return data.assign(uncertainty=data["solubility"] * relative)


@pytest.fixture
def uneven(triclosan):
    return with_bars(triclosan, np.random.default_rng(0).uniform(0.01, 0.2, 27))


def columns(fit):
    return (fit.points[q].values for q in ("temperature", "density", "solubility", "uncertainty"))


def test_a_linear_fit_agrees_with_statsmodels(uneven):
    fit = solnb.fit(uneven, "chrastil", weights="uncertainty")
    t, rho, y, u = columns(fit)
    peer = sm.WLS(np.log(y), np.column_stack([1 + 0 * t, np.log(rho), 1 / t]), (y / u) ** 2).fit()
    np.testing.assert_allclose([*fit.parameters.values()], peer.params)
    np.testing.assert_allclose([*fit.standard_errors.values()], peer.bse)
    assert f"reduced χ² = {peer.scale:.3g}" in fit.details["weights"]
    assert solnb.compare(uneven, "chrastil", weights="uncertainty")["aard"] == pytest.approx(
        fit.aard
    )


def test_a_rational_fit_agrees_with_scipy(uneven):
    model = solnb.Correlation("mine", "ln(y) = (a0 + a1*rho + a2/T)/(1 + b1*rho)")
    fit = solnb.fit(uneven, model, weights="uncertainty")
    t, rho, y, u = columns(fit)

    def ln_y(_, a0, a1, a2, b1):
        return (a0 + a1 * rho + a2 / t) / (1 + b1 * rho)

    start = [*solnb.fit(uneven, model).parameters.values()]
    peer, _ = curve_fit(ln_y, t, np.log(y), start, sigma=u / y)
    np.testing.assert_allclose(np.log(fit.points["calculated"]), ln_y(t, *peer), atol=1e-3)


def test_a_nonlinear_fit_ignores_a_point_with_a_huge_error_bar(triclosan):
    spoilt = with_bars(triclosan, np.r_[1e4, np.full(26, 0.05)]).copy(deep=True)
    spoilt["solubility"][0] *= 5
    with pytest.warns(solnb.SolnbWarning, match="melting point"):
        weighted = solnb.fit(spoilt, "srk", weights="uncertainty")
    with pytest.warns(solnb.SolnbWarning, match="melting point"):
        without = solnb.fit(triclosan.isel(point=slice(1, None)), "srk")
    assert weighted.parameters == pytest.approx(without.parameters, rel=1e-4)


def test_equal_relative_error_bars_change_nothing(triclosan):
    data = with_bars(triclosan, 0.03)
    plain, weighted = (solnb.fit(data, "bartle", weights=w) for w in (None, "uncertainty"))
    xr.testing.assert_allclose(weighted.predict(320, 2e7), plain.predict(320, 2e7))
    assert weighted.aicc == pytest.approx(plain.aicc)


def test_the_interval_follows_the_error_bars():
    t, random = np.linspace(280, 360, 400), np.random.default_rng(0)
    true = np.exp(3 - 3000 / t)
    values = {
        "temperature": t,
        "solubility": true + random.normal(0, 2e-5, 400),
        "uncertainty": 2e-5 + 0 * t,
    }
    data = xr.Dataset({name: ("point", v) for name, v in values.items()}, {"solvent": "water"})
    found = solnb.fit(data, "vant-hoff", weights="uncertainty").predict([285, 355])
    np.testing.assert_allclose(found["upper"] - found["lower"], 2 * 1.96 * 2e-5, rtol=0.1)


@pytest.mark.parametrize(
    ("relative", "options", "cause"),
    [
        (np.nan, {}, "27 of the 27 points .* have no uncertainty"),
        (np.r_[0, np.full(26, 0.1)], {}, "1 of the 27"),
        (0.1, {"objective": "aard"}, "least squares"),
        (0.1, {"weights": np.ones(27)}, '"uncertainty" or None'),
    ],
)
def test_weights_that_cannot_be_used_are_refused(triclosan, relative, options, cause):
    with pytest.raises(solnb.InputError, match=cause):
        solnb.fit(
            with_bars(triclosan, relative), "chrastil", **{"weights": "uncertainty"} | options
        )
