import numpy as np
import pytest
import synthetic

import solnb

ln, exp = np.log, np.exp
M1, M2 = 44.0098, 289.5


def from_concentration(c, rho):
    return c * M1 / (c * M1 + rho * M2)


def sparks(a, T, P, rho):
    r, t = rho / 467.6, T / 304.1282
    reduced = r ** (a[0] + a[1] * r + a[2] * r**2) * exp(a[3] + a[4] / t + a[5] / t**2)
    return from_concentration(467.6 * reduced, rho)


def bian(a, T, P, rho):
    c = rho ** (a[0] + a[1] * rho + a[2] / ln(T)) * exp((a[3] + a[4] * rho) / T + a[5])
    return from_concentration(c, rho)


def amooey(a, T, P, rho):
    top = a[0] + a[1] / rho + a[2] / rho**2 + a[3] * ln(T) + a[4] * ln(T) ** 2
    return exp(top / (1 + a[5] / rho + a[6] * ln(T) + a[7] * ln(T) ** 2 + a[8] * ln(T) ** 3))


# The equations that solnb rearranges, here in the paper's own form.
AS_PRINTED = {
    14: lambda a, T, P, rho: exp(a[0] + a[1] * (rho - 700) + a[2] / T) / P,
    16: lambda a, T, P, rho: exp((a[0] + a[1] * rho + a[2] * T) / T) / P,
    19: sparks,
    23: lambda a, T, P, rho: P ** (a[3] - 1) * exp(a[0] / T + a[1] * rho + a[2]),
    24: bian,
    26: amooey,
}


@pytest.mark.parametrize("objective", ["log", "aard"])
@pytest.mark.parametrize("equation", range(10, 33))
def test_reported_constants_give_the_fit_in_the_papers_units(equation, objective):
    data = synthetic.series(noise=0.05)
    fit = solnb.fit(data, equation, objective=objective, molar_mass=f"{M2} g/mol")
    T, P, rho = (fit.points[name].values for name in ("temperature", "pressure", "density"))
    if equation in AS_PRINTED:
        y = AS_PRINTED[equation](list(fit.parameters.values()), T, P / 1e5, rho)
    else:
        names = {"T": T, "P": P / 1e5, "rho": rho, "ln": ln, **fit.parameters}
        y = exp(eval(fit.formula.removeprefix("ln(y) =").replace("^", "**"), names))
    np.testing.assert_allclose(fit.points["calculated"], y, rtol=1e-6)
    predicted = fit.predict(data["temperature"], data["pressure"])
    np.testing.assert_allclose(predicted["solubility"], y, rtol=1e-6)
    assert fit.aard == pytest.approx(100 * np.abs(y / data["solubility"].values - 1).mean(), 1e-4)


@pytest.mark.parametrize(("model", "absorber"), [("sparks", "b0"), ("bian-2011", "a5")])
def test_one_named_constant_absorbs_the_molar_mass(model, absorber):
    data = synthetic.series(noise=0.05)
    without, given = solnb.fit(data, model), solnb.fit(data, model, molar_mass=M2 / 1000)
    assert any(f"{absorber} absorbs" in note for note in without.notes)
    assert not any("absorbs" in note for note in given.notes)
    mended = without.parameters | {absorber: without.parameters[absorber] + ln(M2 / M1)}
    assert given.parameters == pytest.approx(mended, rel=1e-7)


def test_a_users_correlation_fits_and_ranks_beside_ours(triclosan):
    mine = solnb.Correlation("mine", "ln(y) = A + B/T + k*log10(rho)")
    chrastil = solnb.fit(triclosan, "Chrastil")
    assert solnb.fit(triclosan, mine).parameters["k"] == pytest.approx(
        chrastil.parameters["a1"] * ln(10)
    )
    table = solnb.ranking(solnb.compare(triclosan, [mine, "bartle"]))
    assert table.at["mine", "aard"] == pytest.approx(chrastil.aard)


def test_a_users_rational_correlation_recovers_its_constants():
    data = synthetic.series()
    T, P = data["temperature"], data["pressure"] / 1e5
    data["solubility"] = exp((-3 - 2500 / T) / (1 + 0.002 * P))
    mine = solnb.Correlation("mine", "ln(y) = (a0 + a1/T)/(1 + b1*P)")
    expected = {"a0": -3, "a1": -2500, "b1": 0.002}
    assert solnb.fit(data, mine).parameters == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("y = a0 + a1*T", "must start with"),
        ("ln(y) = a0 + a1*Rho", "Unknown name 'Rho'"),
        ("ln(y) = a0 + a1*p", "Unknown name 'p'"),
        ("ln(y) = a0 + a1 T", "every product"),
        ("ln(y) = a0*rho^a1", "not linear"),
        ("ln(y) = a0*a1*T", "not linear"),
        ("ln(y) = 3*T", "no constant"),
        ("ln(y) = a0/(a1 + a2*T)", "rational"),
        ("ln(y) = a0/(1 + a0*T)", "rational"),
        ("ln(y) = a0 + T.real", "Cannot use"),
        ("ln(y) = a0 + print(1)", "Unknown name 'print'"),
    ],
)
def test_a_bad_formula_is_refused_with_its_cause(formula, cause):
    with pytest.raises(solnb.InputError, match=cause):
        solnb.Correlation("mine", formula)


def test_a_formula_without_a_value_is_a_stated_outcome(triclosan):
    mine = solnb.Correlation("mine", "ln(y) = a0 + a1*ln(rho - 700)")
    table = solnb.ranking(solnb.compare(triclosan, [mine, 10]))
    assert "no finite value" in table.at["mine", "note"]
    assert table.index[0] == "chrastil"
