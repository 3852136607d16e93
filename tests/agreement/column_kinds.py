"""Fits the tables of one JSON file in every kind of column, and writes the results to another.

It is a script so that it can run under each version of pandas.
"""

import datetime
import decimal
import json
import random
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import datafission

EPOCH = datetime.datetime(1970, 1, 1)
UTC = datetime.timezone.utc
TOKYO = "Asia/Tokyo"
DOSES = ["low", "unused", "mid", "high"]
SIZES = ["2", "10", "33"]
INTEGERS = [f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)]

# What a column's stored values mean.
MEANINGS = {
    "day": lambda days: (EPOCH + datetime.timedelta(days)).date(),
    "time": lambda days: EPOCH + datetime.timedelta(days),
    "wait": datetime.timedelta,
    "flag": bool,
}


def each(convert, values):
    return [None if value is None else convert(value) for value in values]


def decimals(values):
    return each(decimal.Decimal, values)


def clock_times(waits):
    return each(lambda wait: (EPOCH + wait).time(), waits)


def in_utc(times):
    return each(lambda time: time.replace(tzinfo=UTC), times)


def dictionary(values, levels, ordered):
    places = pa.array(each(levels.index, values), pa.int8())
    return pa.DictionaryArray.from_arrays(places, levels, ordered=ordered)


def arrow_kinds():
    def of(*types):
        return {str(kind): lambda v, kind=kind: pa.array(v, kind) for kind in types}

    def encoded(values):
        return pa.array(values).dictionary_encode()

    def in_chunks(values):
        return pa.chunked_array([encoded(values[:9]), encoded(values[9:])])

    units = ["s", "ms", "us", "ns"]
    return {
        "real": of(pa.float32(), pa.float64())
        | {"float16": lambda v: pa.array(v).cast(pa.float16())}
        | {"decimal": lambda v: pa.array(decimals(v), pa.decimal128(9, 3))},
        "whole": of(*INTEGERS),
        "flag": of(pa.bool_()),
        "site": of(pa.string(), pa.large_string(), pa.string_view(), pa.binary())
        | {"dictionary": encoded, "chunks": in_chunks},
        "dose": {"ordered": lambda v: dictionary(v, DOSES, True)},
        "arm": {"dictionary": encoded, "ordered": lambda v: dictionary(v, [1, 2, 3], True)},
        "size": {"dictionary": encoded},
        "day": of(pa.date32(), pa.date64()),
        "time": of(*map(pa.timestamp, units), pa.timestamp("us", TOKYO)),
        "wait": of(*map(pa.duration, units)) | {"time": lambda v: pa.array(clock_times(v))},
    }


def polars_kinds():
    def of(*types):
        return {str(kind): lambda v, kind=kind: pl.Series(v, dtype=kind) for kind in types}

    integers = [getattr(pl, name.title().replace("Ui", "UI")) for name in [*INTEGERS, "int128"]]
    units = ["ms", "us", "ns"]
    return {
        "real": of(pl.Float16, pl.Float32, pl.Float64, pl.Object)
        | {"Decimal": lambda v: pl.Series(decimals(v), dtype=pl.Decimal(9, 3))},
        "whole": of(*integers),
        "flag": of(pl.Boolean),
        "site": of(pl.String, pl.Categorical) | {"Binary": lambda v: pl.Series(v).cast(pl.Binary)},
        "dose": of(pl.Enum(DOSES)),
        "arm": {"digits": lambda v: pl.Series(each(str, v), dtype=pl.Categorical)},
        "size": of(pl.Categorical, pl.Enum(SIZES)),
        "day": of(pl.Date),
        "time": of(*map(pl.Datetime, units))
        | {"zoned": lambda v: pl.Series(in_utc(v)).dt.convert_time_zone(TOKYO)},
        "wait": of(*map(pl.Duration, units)) | {"Time": lambda v: pl.Series(clock_times(v))},
    }


def pandas_kinds(gaps):
    def of(*types):
        return {repr(kind): lambda v, kind=kind: pd.Series(v, dtype=kind) for kind in types}

    def categorical(levels):
        return of(*(pd.CategoricalDtype(levels, ordered) for ordered in (False, True)))

    def inferred(values):
        return pd.Series(values)

    def backed(make):
        return lambda v: pd.Series(pd.arrays.ArrowExtensionArray(make(v)))

    units = ["s", "ms", "us", "ns"]
    nullable = [name.title().replace("Ui", "UI") for name in INTEGERS]
    kinds = {
        "real": of("float16", "float32", "float64", "Float32", "Float64", object)
        | {"Decimal": lambda v: pd.Series(decimals(v))}
        | {"sparse": lambda v: pd.Series(v).astype(pd.SparseDtype(float))},
        "whole": of(*nullable, object, *([] if gaps else INTEGERS)) | {"inferred": inferred},
        "flag": of("boolean", object) | {"inferred": inferred},
        "site": of(object, "string[python]", "string[pyarrow]", "category")
        | {"inferred": inferred, "bytes": lambda v: pd.Series(each(str.encode, v))},
        "dose": categorical(DOSES),
        "arm": categorical([1, 2, 3])
        | {"floats": lambda v: pd.Series(v, dtype=float).astype("category")},
        "size": categorical(SIZES),
        "day": of(object, "datetime64[s]") | {"period": lambda v: pd.Series(v, dtype="period[D]")},
        "time": of(object, *(f"datetime64[{unit}]" for unit in units))
        | {"zoned": lambda v: pd.Series(in_utc(v)).dt.tz_convert(TOKYO)}
        | {"zoned objects": lambda v: pd.Series(in_utc(v), dtype=object)},
        "wait": of(object, *(f"timedelta64[{unit}]" for unit in units))
        | {"clock": lambda v: pd.Series(clock_times(v))},
    }
    for name, makers in arrow_kinds().items():
        kinds[name] |= {f"{kind}[pyarrow]": backed(make) for kind, make in makers.items()}
    return kinds


def tables(columns, shuffler):
    """For each library, tables that between them hold each column in every kind."""
    values = {name: each(MEANINGS.get(name, lambda v: v), own) for name, own in columns.items()}
    gaps = any(None in own for own in values.values())
    libraries = {
        "pandas": (pd.DataFrame, pandas_kinds(gaps)),
        "polars": (pl.DataFrame, polars_kinds()),
        "Arrow": (pa.table, arrow_kinds()),
    }
    for library, (make, kinds) in libraries.items():
        kinds["count"] = kinds["whole"]
        orders = {name: shuffler.sample(list(own), len(own)) for name, own in kinds.items()}
        for turn in range(max(map(len, orders.values()))):
            chosen = {name: order[turn % len(order)] for name, order in orders.items()}
            held = {
                name: kinds[name][chosen[name]](own) if name in kinds else own
                for name, own in values.items()
            }
            yield f"{library} {chosen}", make(held)


def numbers(fit, new):
    found = fit.predict(new)
    return {
        "n": fit.n,
        "limits": np.append(fit.conf_low, fit.conf_high).tolist(),
        "predictions": np.append(found.conf_low, found.conf_high).tolist(),
    }


def results(problem, shuffler):
    new_tables = list(tables(problem["new"], shuffler))
    plain = pd.DataFrame(problem["new"])
    new_tables.append(("plain numbers for the categories", new_tables[0][1].assign(arm=plain.arm)))
    new_tables = shuffler.sample(new_tables, len(new_tables))
    fitted = list(tables(problem["table"], shuffler))
    for k in range(max(len(fitted), len(new_tables))):
        (kinds, table), (new_kinds, new) = fitted[k % len(fitted)], new_tables[k % len(new_tables)]
        for model, right in [("main", None), *problem["formulas"].items()]:
            kept = range(problem["widths"][model])
            call = {"model": model, "call": f"y ~ {right} on {kinds}, then {new_kinds}"}
            try:
                fit = datafission.regress(
                    table, f"y ~ {right}" if right else "y", keep=kept, select="top:1", seed=1
                )
                yield call | numbers(fit, new)
            except (TypeError, ValueError) as error:
                yield call | {"error": repr(error)}


if __name__ == "__main__":
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", datafission.FissionWarning)
    problems = json.loads(Path(sys.argv[1]).read_text())
    found = [list(results(problem, random.Random(k))) for k, problem in enumerate(problems)]
    Path(sys.argv[2]).write_text(json.dumps({"version": pd.__version__, "results": found}))
