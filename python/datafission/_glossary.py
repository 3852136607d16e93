"""The parameters and attributes that several docstrings share. See `shared_help`."""

from ._options import glossary

_SELECTORS = """
- A function of (X, f) that returns names, positions or a mask. It must not read y.
- A scikit-learn selector, estimator, pipeline or search. A clone is fitted to f, and the \
columns that it uses are taken. To carve, fix its `random_state`."""
_TYPES = {
    "select": "str, callable or scikit-learn object",
    "whole_terms": "bool or array_like",
    "correlation": 'float or "estimate"',
    "covariates": "array_like or table",
    "groups": "str or array_like",
    "feature_types": "str or array_like",
}

# An option that several commands have is described as regress has it, unless overridden.
COMMON = glossary("regress", _TYPES, {"select": _SELECTORS})
COMMON += """\
X : array_like, sparse matrix or table
    The candidate predictors, with a row for each observation. In a pandas, polars or Arrow table,
    text and categorical columns become factors, and dates count as days. An array's columns are
    called x1, x2, and so on. Leave out the intercept, which is always fitted.
missing : {"auto", "drop", "raise"}, default "auto"
    What to do about rows with a missing value. "auto" drops them from pandas input, with a
    warning, and refuses them in arrays. "drop" and "raise" do the one or the other for both.
progress : bool or callable, default False
    True prints the progress. A function is called with the stage's name and the share done.
ax : matplotlib.axes.Axes, optional
    Where to draw. By default, in a new figure.
"""

TREND = glossary("trend", _TYPES, {"sigma": " Rows where it is 0 or infinite are dropped."})
TESTING = glossary("discover", _TYPES)
SPLIT = glossary("split", _TYPES)
THINNING = glossary("thin", _TYPES)
SIMULATION = glossary("simulate", {"effects": "mapping or array_like"})
SIMULATION += """\
study : str
    The name of one of `studies()`, or "all".
client : distributed.Client, optional
    A Dask client whose workers share the trials. The result is exactly the same.
"""

SOLVER = """
x : array_like
    The position of each row, as a number. They may be unsorted, uneven and tied.
y : array_like
    The value at each row.
weights : array_like, optional
    Each row's weight in the sum of squares, such as 1 / sigma**2. By default 1.
"""

INTERVALS = """
conf_low : ndarray
    The lower limit of each confidence interval.
conf_high : ndarray
    The upper limit.
covers : str
    What the intervals cover, in words.
guarantee : {"exact", "asymptotic", "approximate"} or None
    Whether the level holds at any sample size, as the sample grows, or only roughly because the
    noise was estimated from the same data.
rows_dropped : int
    How many rows of the input were left out, as for a missing value.
"""

RULE = """
theta : float or array_like
    A value of the unknown parameter, which the rule's `unknown` names.
row : int, default 0
    Whose known parameters to use, if they differ by row.
"""
