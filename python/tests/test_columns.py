"""Python's own objects, in formulas, as new rows, and beside the table."""

import datetime
import decimal
import json
import warnings

import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest

import datafission as df

pytestmark = pytest.mark.filterwarnings("ignore::datafission.FissionWarning")


@pytest.fixture
def table():
    random = np.random.default_rng(1)
    arm = np.tile([1, 2, 3], 40)
    table = pd.DataFrame({"arm": pd.Categorical(arm), "x": random.normal(size=120)})
    table["school"] = np.repeat(np.arange(20), 6)
    table["g"] = random.choice(["control", "Drug", "placebo"], 120).astype(object)
    table["y"] = 10 * (arm - 1) + table.x + random.normal(0, 0.1, 120)
    return table


def limits(fit):
    return np.append(fit.conf_low, fit.conf_high)


@pytest.mark.parametrize("model", ["y", "y ~ arm + x", "y ~ C(arm, Sum) + x", "y ~ arm * x"])
@pytest.mark.parametrize(
    "arms", [[1, 2, 3], [1.0, 2.0, 3.0], ["1", "2", "3"], pd.Categorical([1, 2, 3], [3, 9, 2, 1])]
)
def test_new_rows_take_the_fits_levels_however_they_are_held(table, model, arms):
    fit = df.regress(table[["arm", "x", "y"]], model, keep=range(3), seed=1)
    found = fit.predict(pd.DataFrame({"arm": arms, "x": 0.0})).estimate
    np.testing.assert_allclose(found, [0, 10, 20], atol=0.1)


def test_true_finds_the_level_1(table):
    table["arm"] = pd.Categorical((table.arm == 3) * 1)
    fit = df.regress(table[["arm", "y"]], "y", keep="arm", seed=1)
    found = fit.predict(pd.DataFrame({"arm": [False, True]})).estimate
    np.testing.assert_allclose(found, fit.fitted[1:3])


def test_an_expression_sees_the_fits_order_of_levels_in_new_rows(table):
    table["dose"] = pd.Categorical.from_codes(table.arm.cat.codes, ["lo", "mid", "hi"], True)
    fit = df.regress("y ~ I(dose > 'lo')", table, keep=[0], seed=1)
    found = fit.predict(pd.DataFrame({"dose": ["lo", "hi"]})).estimate
    np.testing.assert_allclose(found, fit.fitted[[0, 2]])


@pytest.mark.parametrize("term", ["a:b", "I(a * b)", "np.sqrt((a - b) ** 2)", "I(a ** 12)"])
@pytest.mark.parametrize("dtype", ["int8", "uint8", "Int8", "int64", "float16"])
def test_narrow_numbers_neither_overflow_nor_round(term, dtype):
    random = np.random.default_rng(1)
    wide = pd.DataFrame(random.integers(18, 80, (100, 2)).astype(float), columns=["a", "b"])
    a, b = wide.a, wide.b
    x = {"np": abs(a - b), "I(": a * b if "b" in term else a**12, "a:": a * b}[term[:2]]
    y = x / x.std() + random.normal(size=100)
    right = df.regress(x, y, keep=[0], seed=1)
    narrow = wide.astype(dtype).assign(y=y)
    fit = df.regress(f"y ~ {term}", narrow, keep=[0], seed=1)
    np.testing.assert_allclose(limits(fit), limits(right))
    np.testing.assert_allclose(fit.predict(narrow).estimate, right.fitted)


@pytest.mark.parametrize(
    "right",
    [
        "g:arm",
        "x + x:g + g:arm",
        "C(g, Treatment('placebo')) * x",
        "C(arm, contr.helmert):x + C(school // 7)",
        "C(g, [[1, 0], [0, 2], [-1, -1]]) * arm",
        "bs(x, df=4, include_intercept=True) * g",
        "poly(x, 2):arm + np.log(Q('school') + 1) + I(school & 1)",
        "2:g + pd.cut(x, [-9, 0, 9])",
    ],
)
def test_a_formula_has_formulaics_columns(table, right):
    from formulaic import model_matrix

    columns = model_matrix(right, table).iloc[:, 1:]
    pieces = df.split(table.y, sigma=1, seed=1)
    expected = pieces.regress(columns.astype(float), model=list(columns))
    fit = pieces.regress(table, f"~ {right}")
    assert fit.term == expected.term
    np.testing.assert_allclose(limits(fit), limits(expected))
    np.testing.assert_allclose(fit.predict(table[5:7]).estimate, expected.fitted[5:7])


def test_a_formula_that_takes_another_baseline_says_so(table):
    def fitted(model, dtype):
        fit = df.regress(table[["g", "y"]].astype({"g": dtype}), model, keep=[0, 1], seed=1)
        return fit.selected, [w for w in fit.warnings if "baseline" in w]

    assert fitted("y", object) == (["g=Drug", "g=placebo"], [])
    for model in "y ~ g", "y ~ C(g)":
        selected, notes = fitted(model, object)
        assert selected[0].endswith("[T.control]")
        assert "is 'Drug'" in notes[0]
        assert "takes 'control'" in notes[0]
    for dtype in "string", pd.CategoricalDtype(["control", "Drug", "placebo"]):
        assert fitted("y ~ g", dtype) == (["g[T.Drug]", "g[T.placebo]"], [])
    assert fitted("y ~ C(g, Treatment('Drug'))", object)[1] == []


@pytest.mark.parametrize("model", ["y ~ x + cluster(school)", "y ~ . + cluster(school)"])
def test_a_cluster_term_gives_the_clusters(table, model):
    table = table[["x", "school", "y"]]
    fit = df.regress(model, table, keep="x", seed=1)
    assert fit.clusters == 20
    assert fit.to_dict() == df.regress(table, "y", cluster="school", keep="x", seed=1).to_dict()


@pytest.mark.parametrize(
    ("right", "remedy"),
    [
        ("x + (1 | school)", "cluster="),
        ("x + (x | school)", "cluster="),
        ("x | school", "cluster="),
        ("x:cluster(school)", "cluster="),
        ("x + cluster(school + arm)", "cluster="),
        ("x + cluster(school) + cluster(arm)", "cluster="),
        ("x + strata(school)", "cluster="),
        ("s(x)", r"bs\("),
        ("x + offset(school)", "offset="),
    ],
)
def test_other_packages_terms_are_refused_with_what_to_write(table, right, remedy):
    with pytest.raises(ValueError, match=f"not supported.*{remedy}"):
        df.regress(f"y ~ {right}", table)


def test_a_cluster_term_is_refused_where_it_would_be_lost(table):
    with pytest.raises(ValueError, match=r"cluster\(school\), which is not supported"):
        df.regress("y ~ x + cluster(school)", table, cluster="arm")
    with pytest.raises(ValueError, match=r"cluster\(school\), which is not supported"):
        df.split(table.y, sigma=1).regress(table, "~ x + cluster(school)")


def test_ones_own_function_may_have_a_special_name(table):
    def s(values):
        return values

    assert df.regress("y ~ s(x) + arm", table, keep="s(x)", seed=1).term[1] == "s(x)"


def test_a_gap_in_a_response_that_is_compared_is_no_outcome(table):
    table.loc[:4, "y"] = np.nan
    assert df.regress("I(y > 10) ~ x", table, "binomial", seed=1).n == 115


@pytest.mark.parametrize("hold", [polars.Series, pyarrow.array, pyarrow.chunked_array])
@pytest.mark.parametrize("label", [int, "s{}".format, lambda k: 2**60 + k, decimal.Decimal])
def test_other_libraries_columns_serve_beside_the_table(table, hold, label):
    def held(values):
        return hold([values] if hold is pyarrow.chunked_array else values)

    labels = [None, *map(label, table.school.tolist()[1:])]
    weights = 1 + table.school % 2
    table = table.set_axis(table.index[::-1])
    right = df.regress(
        table[["x"]][1:], table.y[1:], cluster=labels[1:], weights=weights.tolist()[1:], seed=1
    )
    fit = df.regress(
        table[["x"]],
        held(table.y.tolist()),
        cluster=held(labels),
        weights=held(weights.tolist()),
        seed=1,
    )
    assert fit.clusters == 20
    np.testing.assert_array_equal(limits(fit), limits(right))
    assert (
        df.split(table.y[1:], X=table[["x"]][1:], cluster=held(labels[1:]))
        .regress(table[["x"]][1:])
        .clusters
        == 20
    )


DAYS = pd.date_range("2021-03-01", periods=60)
STEP = np.repeat([0, 9], 30) + np.random.default_rng(1).normal(size=60)


def steps(x):
    return df.trend(x, STEP, order=0, tune="cv-1se", seed=1)


@pytest.mark.parametrize(
    "x",
    [
        list(DAYS.date),
        pd.Series(DAYS.date),
        DAYS.to_period("D"),
        pd.Series(DAYS, dtype="date32[pyarrow]"),
        polars.Series(list(DAYS.date)),
        polars.Series(DAYS),
        pyarrow.array(DAYS.date),
    ],
)
def test_any_dates_are_a_trends_x(x):
    fit = steps(x)
    assert list(fit.knots) == [DAYS[29]]
    np.testing.assert_array_equal(fit.band_low, steps(np.arange(60)).band_low)
    pieces = df.split(STEP, x=x, seed=1)
    assert pieces.trend(x, [datetime.date(2021, 3, 30)], order=0).changes == fit.changes


@pytest.mark.parametrize("hold", [pd.Series, pd.DatetimeIndex, list, polars.Series, pyarrow.array])
def test_a_trend_keeps_the_time_zone(hold):
    times = pd.Series(DAYS.tz_localize("Asia/Tokyo"))
    fit = steps(hold(times))
    for found in fit.knots[0], fit.changes[0]["x"], fit.to_frame().x[29]:
        assert found.isoformat() == "2021-03-30T00:00:00+09:00"
    assert "2021-03-30" in repr(fit)
    assert json.loads(json.dumps(fit.to_dict()))["knots"] == ["2021-03-30T00:00:00+09:00"]
    assert fit.plot().has_data()
    assert fit.plot_slopes().has_data()


def test_dates_packed_into_numbers_get_the_programs_warning():
    packed = pd.Series(DAYS.strftime("%Y%m%d").astype(int))
    assert "packed-dates" in steps(packed).warning_codes
    assert steps(pd.to_datetime(packed.astype(int).astype(str))).warning_codes == []


def test_times_far_from_1970_have_predictions(table):
    table["at"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(table.x, "s")
    fit = df.regress(table[["at", "y"]], "y", keep="at", seed=1)
    right = df.regress(table[["x", "y"]], "y", keep="x", seed=1)
    np.testing.assert_allclose(fit.predict(table).conf_low, right.predict(table).conf_low, 1e-4)


def test_new_rows_of_another_kind_are_refused_or_noted(table):
    table["day"] = pd.Timestamp("2020-01-01") + pd.to_timedelta(table.school, "D")
    fit = df.regress(table[["day", "x", "y"]], "y", keep=[0, 1], seed=1)
    for new in table.assign(x="a"), table.assign(day=table.day - table.day[0]):
        with pytest.raises(df.DataError, match="unlike the fit's data"):
            fit.predict(new)
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        found = fit.predict(table.assign(day=18262 + table.school))
    assert [note.message.code for note in seen] == ["time-as-numbers"]
    np.testing.assert_allclose(found.estimate, fit.fitted)


@pytest.mark.parametrize("cells", [[1j, 2], [[1], [2]], [{"a": 1}, {"a": 2}]])
@pytest.mark.parametrize("model", ["y", "y ~ odd"])
def test_a_column_of_no_known_kind_is_refused_by_name(table, cells, model):
    with pytest.raises(TypeError, match="odd"):
        df.regress(table.assign(odd=cells * 60), model)


def predicted(table, term):
    fit = df.regress(f"y ~ {term}", table, select="top:9", seed=1)
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always")
        found = fit.predict(table.iloc[3:6]).estimate
    return found, fit.fitted[3:6], [warning.message.code for warning in seen]


@pytest.mark.parametrize(
    "term",
    [
        "I(x - x.mean())",
        "I(x > x.median())",
        "I(x / x.max())",
        "I(1e-12 * (x - x.mean()))",
        "x.rank()",
        "C(x >= x.median())",
    ],
)
def test_a_term_that_depends_on_the_other_rows_gets_a_note_in_new_rows(table, term):
    assert predicted(table, term)[2] == ["pooled-term"]


@pytest.mark.parametrize(
    "term",
    ["center(x)", "I(x - 0.11)", "poly(x, 2)", "bs(x, df=4)", "C(school // 5)", "C(g, Sum)", "2:x"],
)
def test_other_terms_give_new_rows_their_fitted_values_and_no_note(table, term):
    found, fitted, codes = predicted(table, term)
    np.testing.assert_allclose(found, fitted)
    assert codes == []


def test_a_variable_with_a_special_name_does_not_hide_the_remedy(table):
    s = "no function"
    with pytest.raises(ValueError, match="For a curve"):
        df.regress("y ~ s(x)", table.assign(note=s))
