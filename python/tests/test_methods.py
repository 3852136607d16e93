import math
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from scipy import stats
from sklearn.feature_selection import SelectKBest, f_regression
from sklearn.linear_model import Lasso, lasso_path
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import datafission as df


def test_a_selector_sees_only_the_selection_piece(data):
    X, y = data
    seen = []
    result = df.regress(X, y, sigma=1, seed=3, select=lambda X, f: seen.append(f) or [3, 1])
    pieces = df.split(y, sigma=1, seed=3)
    assert np.array_equal(seen[0], pieces.selection)
    expected = np.linalg.lstsq(np.c_[np.ones(80), X[:, [1, 3]]], pieces.inference, rcond=None)[0]
    assert result.estimate == pytest.approx(expected)
    assert pieces.rebuild() == pytest.approx(y)


@pytest.mark.parametrize(
    "selector",
    [
        Lasso(3),
        SelectKBest(f_regression, k=2),
        make_pipeline(StandardScaler(), SelectKBest(f_regression, k=3), Lasso(1)),
        lambda X, f: ["d", "b"],
        lambda X, f: X.columns.isin(["b", "d"]),
    ],
)
def test_selectors_of_every_kind(data, selector):
    frame = pd.DataFrame(data[0], columns=list("abcde"))
    assert df.regress(frame, data[1], select=selector, seed=1).selected == ["b", "d"]
    assert not hasattr(selector, "n_features_in_")


def test_an_empty_choice_works_and_a_useless_selector_is_refused(data):
    assert df.regress(*data, select=lambda X, f: []).term == ["(Intercept)"]
    for selector in [KNeighborsRegressor(), Lasso, lambda X, f: None]:
        with pytest.raises(TypeError, match="select"):
            df.regress(*data, select=selector)


@pytest.mark.filterwarnings("ignore::datafission.FissionWarning")
def test_a_greedy_selector_is_covered_unless_it_sees_the_data():
    random = np.random.default_rng(1)
    misses = []
    for seed in range(400):
        X, y = random.normal(size=(30, 20)), random.normal(size=30)
        best = [
            lambda X, f, y=y, fair=fair: np.abs(X.T @ (f if fair else y)).argmax()
            for fair in (True, False)
        ]
        misses.append(
            [
                df.regress(X, y, sigma=1, select=choose, seed=seed).p_value[1] < 0.2
                for choose in best
            ]
        )
    honest, cheating = (np.mean(misses, axis=0) - 0.2) / math.sqrt(0.16 / 400)
    assert abs(honest) < 4 < cheating


def test_a_second_question_warns_and_a_preview_does_not(data):
    X, y = data
    pieces = df.split(y, sigma=1, seed=1)
    assert np.isnan(pieces.regress(X, [0], preview=True).conf_low).all()
    assert pieces.regress(X, [1, 3]).warnings == pieces.regress(X, [3, 1], level=0.5).warnings == []
    with pytest.warns(df.FissionWarning, match="different question"):
        assert "Caution" in str(pickle.loads(pickle.dumps(pieces)).regress(X, [1]))


def test_laws_equal_scipys():
    law = df.Rule("poisson", fraction=0.3).law(0, 10)
    assert law.log_density([0, 4]) == pytest.approx(stats.poisson(3).logpmf([0, 4]))
    assert (law.cdf(2), law.mean, law.variance) == pytest.approx((stats.poisson(3).cdf(2), 3, 3))
    rule = df.Rule("bernoulli", prob=0.2)
    assert rule.law(1, 0.5, given=1).mean == pytest.approx(0.8)
    assert rule.fraction_at(0.5) == pytest.approx(0.36)
    law = df.Rule("multinomial", trials=8, categories=3).law(0, [0.2, 0.3, 0.5])
    assert law.log_density([1, 1, 2]) == pytest.approx(
        stats.multinomial(4, [0.2, 0.3, 0.5]).logpmf([1, 1, 2])
    )


def test_the_estimate_for_counts_is_garwoods():
    pieces = df.split(np.arange(20), rule="poisson", seed=1)
    total = pieces.inference[:10].sum()
    result = pieces.estimate(np.arange(20) < 10)
    assert result.conf_high[0] == pytest.approx(stats.gamma(total + 1).ppf(0.975) / 5)


def test_a_full_covariance_gives_generalised_least_squares(data):
    X, y = data
    covariance = 0.5 ** np.abs(np.subtract.outer(np.arange(80), np.arange(80)))
    pieces = df.split(y, covariance=covariance, seed=1)
    weighted = np.linalg.solve(covariance, X).T
    assert pieces.bands(X).estimate == pytest.approx(
        X @ np.linalg.solve(weighted @ X, weighted @ pieces.inference)
    )


def waiting_time_rule(sample=lambda x, stream: stream.exponential() / x):
    return df.conjugate_reversal(
        log_normaliser=lambda t1, t2: (t2 + 1) * np.log(t1) - math.lgamma(t2[0] + 1),
        transform=np.negative,
        cumulant=lambda x: -np.log(x),
        log_base=lambda z: 0 if z >= 0 else -np.inf,
        statistic=lambda z: z,
        t3=1,
        sample=sample,
    )


def test_conjugate_reversal_from_python_functions():
    rule = waiting_time_rule()
    x = np.random.default_rng(0).gamma(3, 1 / 2, 2000)
    pieces = df.split(x, rule=rule, seed=1)
    lomax = stats.lomax(3, scale=2)
    assert stats.kstest(pieces.selection, lomax.cdf).pvalue > 1e-4
    assert rule.law(0, [2, 2]).log_density([0.5, 3]) == pytest.approx(lomax.logpdf([0.5, 3]))
    assert rule.law(1, [2, 2], given=0.5).log_density(1) == pytest.approx(
        stats.gamma(4, scale=1 / 2.5).logpdf(1)
    )
    with pytest.raises(df.DataError, match=r"y\[1"):
        df.split([1, -1], rule=rule)


def test_a_faulty_conjugate_function_raises():
    streams = []
    with pytest.raises(ZeroDivisionError):
        df.split([1], rule=waiting_time_rule(lambda x, stream: streams.append(stream) or 1 / 0))
    with pytest.raises(ValueError, match="only within sample"):
        streams[0].normal()
    with pytest.raises(ValueError, match="sample"):
        df.split([1], rule=waiting_time_rule(lambda x, stream: [1, 2]))


def test_the_lasso_equals_scikit_learns(data):
    X, y = stats.zscore(data[0]), data[1]
    path = df.lasso(X, y, folds=None, tolerance=1e-9)
    expected = lasso_path(X, y - y.mean(), alphas=path.lambda_, tol=1e-12)[1]
    assert path.coefficients == pytest.approx(expected.T, abs=1e-6)


def test_the_trend_filter_shrinks_a_step_by_the_closed_form():
    x, y = np.arange(10), np.repeat([0, 4], 5)
    solution = df.trend_filter(x, y, 5, order=0)
    assert solution.fit == pytest.approx(np.repeat([1, 3], 5))
    assert (list(solution.knots), solution.certified) == ([4], True)
    assert df.max_lambda(x, y, order=0) == pytest.approx(10)


def test_interactive_testing_by_hand_is_barber_and_candes():
    z = np.random.default_rng(0).normal(np.repeat([4, 0], [60, 240]))
    p = df.split(z, sigma=1, seed=1).p_values()
    test = df.MaskedTest(p, fdr=0.1)
    assert test.shown[test.masked].max() < 0.5
    with pytest.raises(ValueError, match="stop"):
        test.rejections()
    while not test.stopped:
        test.reveal(np.argmax(np.where(test.masked, test.shown, -1)))
    passing = [t for t in np.minimum(p, 1 - p) if (1 + np.sum(1 - p <= t)) <= 0.1 * np.sum(p <= t)]
    assert np.array_equal(test.rejections(), np.flatnonzero(p <= max(passing)))
    automatic = df.MaskedTest(p)
    automatic.run(np.arange(300), seed=1, to_the_end=True)
    assert np.array_equal(automatic.rejections(), np.flatnonzero(automatic.q_values() <= 0.1))
    assert len(automatic.rejections()) > len(test.rejections())


def test_held_out_loss_equals_scipys(data):
    training, held_out = df.thin(data[0], shares=[0.8, 0.2], seed=1)
    loss = df.held_out_loss(held_out, training + 1, training_share=0.8, held_out_share=0.2)
    assert loss == pytest.approx(-stats.poisson((training + 1) / 4).logpmf(held_out).mean())


RESULTS = {
    "regress": lambda X, y: df.regress(pd.DataFrame(X).add_prefix("<b>$\\x$"), y),
    "trend": lambda X, y: df.trend(np.arange(80), y),
    "preview": lambda X, y: df.split(y, sigma=6).trend(preview=True),
    "bands": lambda X, y: df.split(y, sigma=1).bands(X),
    "discover": lambda X, y: df.discover(y, sigma=1, null=25),
    "none found": lambda X, y: df.discover(p_values=np.linspace(0.1, 1, 80)),
    "estimate": lambda X, y: df.split(y, "poisson").estimate(),
    "lasso": df.lasso,
    "simulate": lambda X, y: df.simulate("grid-gaussian", trials=2, method="bh", tau=[0.5, 1]),
}


@pytest.mark.filterwarnings("ignore::datafission.FissionWarning")
@pytest.mark.parametrize("name", RESULTS)
def test_results_print_convert_plot_and_pickle(data, name):
    result = RESULTS[name](*data)
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), copy.to_dict()) == (str(result), result.to_dict())
    pd.testing.assert_frame_equal(copy.to_frame(), result.to_frame())
    assert "<b>" not in result._repr_html_()
    axes = copy.plot()
    axes.figure.canvas.draw()
    assert axes.has_data()
    pyplot.close("all")
