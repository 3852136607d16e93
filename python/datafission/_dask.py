"""Dask as the distributed engine. A draw depends only on its place, so any task can be rerun."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from ._blocks import as_argument, fold_dtype, folds_like, outgrows_type
from ._engine import Context, Fields, run

_OF_THE_WHOLE = ("genes", "layer", "own_feature_types")


def _thin_at(arguments: Fields, transposed: bool, block: Any, block_info: Any = None) -> list[Any]:
    (first_row, _), (first_column, _) = block_info[0]["array-location"]
    place = {"first_row": first_row, "first_column": first_column, "threads": 1}
    place["counts"] = as_argument(block, any_type=not arguments["round_at_random"])
    plan = {name: value for name, value in arguments.items() if name not in _OF_THE_WHOLE}
    result = run("thin_block", plan | place, Context(transposed=transposed))
    if result["counts"] and outgrows_type(block):
        raise ValueError(
            "counts is float32, which does not hold every count above 2**24. "
            'Call its astype("float64") first'
        )
    return folds_like(block, result)


def thin_lazily(
    counts: Any, arguments: Fields, plan: Fields, count: int, whole_rows: bool, transposed: bool
) -> list[Any]:
    if whole_rows:
        counts = counts.rechunk({1: -1})
    meta = counts._meta.astype(fold_dtype(counts.dtype, plan["counts"]))
    # One task makes every fold of a block, and each fold takes its own from that list.
    together = counts.map_blocks(partial(_thin_at, arguments, transposed), meta=meta, token="thin")
    return [together.map_blocks(operator.getitem, fold, meta=meta) for fold in range(count)]


def check_chunks(counts: Any) -> None:
    if counts.ndim != 2:
        raise ValueError(
            f"counts has the shape {counts.shape}, but a Dask array needs two dimensions"
        )
    if any(math.isnan(side) for side in counts.shape):
        raise ValueError("counts has chunks of unknown size. Call its compute_chunk_sizes() first")


def spread(
    client: Any, run_shard: Callable[[Fields, int, int], Any], arguments: Fields, trials: int
) -> list[Any]:
    """Several shards for each thread, so that a lost or slow worker costs little."""
    count = max(1, min(trials, 4 * max(1, sum(client.nthreads().values()))))
    # As a task, not scattered data, it can be made again if its worker is lost.
    shared = client.submit(partial(dict, arguments | {"threads": 1}), pure=False)
    futures = [client.submit(run_shard, shared, index, count) for index in range(count)]
    try:
        return list(client.gather(futures))
    finally:
        client.cancel(futures)
