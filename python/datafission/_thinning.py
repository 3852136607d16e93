"""Thinning whole matrices."""

from collections.abc import Sequence
from typing import Any, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _anndata, _dask
from ._arrays import is_a, is_frame, is_pandas, is_sparse, matrix, optional
from ._blocks import as_argument, folds_like, outgrows_type
from ._engine import Context, Fields, Progress, run, settled_seed, warn
from ._glossary import COMMON, THINNING
from ._help import shared_help
from ._options import default, plain_options
from ._rules import rules
from ._seed_marks import mark, marks_of
from ._units import in_response_unit

Per = Literal["row", "column", "gene", "cell"]


class Folds(Sequence[Any]):
    """The folds that `thin` makes, as a sequence, so that ``train, test = thin(counts)`` works.

    Attributes
    ----------
    rule : str
        How the entries were divided.
    seed : int
        Repeats the run.
    version : str
        Of the package that made the folds.
    shares : list of float
        Each fold's share of the information.
    layers : list of dict or None
        What was done to each layer, if several were thinned.
    size : ndarray, dict or None
        Each gene's negative binomial size, if it was estimated. For several layers, a dict of them.
    guarantee, covers : str
        How strong the promise of independent folds is, and what it says in words.
    overdispersion : dict or None
        How much more the counts vary than the Poisson distribution allows, if that was measured.
    warnings, warning_codes : list of str
        What a user of the folds must know, and a fixed name for each warning.

    Examples
    --------
    >>> counts = np.random.default_rng(0).poisson(3, (20, 30))
    >>> folds = datafission.thin(counts, folds=4, seed=1)
    >>> len(folds), folds.shares
    (4, [0.25, 0.25, 0.25, 0.25])
    """

    def __init__(self, folds: list[Any], fields: Fields) -> None:
        self._folds = folds
        self._summary: str = fields["summary"]
        self.rule: str = fields["rule"]
        self.seed: int = fields["seed"]
        self.version: str = fields["version"]
        self.shares: list[float] = fields["shares"].tolist()
        self.layers: list[Fields] | None = fields.get("layers")
        # The negative binomial sizes, if they were estimated. For several layers, a dict of them.
        sizes = [layer["size"] for layer in fields["thinned"]]
        self.size: Any = sizes[0]
        if self.layers and self.size is not None:
            self.size = {one["layer"]: size for one, size in zip(self.layers, sizes, strict=True)}
        self.guarantee: str = fields["guarantee"]
        self.covers: str = fields["covers"]
        self.overdispersion: dict[str, float] | None = fields["overdispersion"]
        self.warnings: list[str] = fields["warnings"]
        self.warning_codes: list[str] = fields["warning_codes"]

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self._folds[index]

    def __len__(self) -> int:
        return len(self._folds)

    def __repr__(self) -> str:
        shares = ", ".join(f"{share:.3g}" for share in self.shares)
        heading = f"{len(self)} folds of shape {self[0].shape}, with shares {shares}"
        return f"{heading}\n{self._summary.rstrip()}"


def axis_of(name: str, per: str | None, choices: tuple[str, str] = ("row", "column")) -> str | None:
    if per is not None and per not in choices:
        raise ValueError(
            f"{name} is {per!r}, but for this input must be {choices[0]!r} or {choices[1]!r}"
        )
    return None if per is None else ("rows", "columns")[choices.index(per)]


def _in_order(name: str, value: Any, labels: Any) -> Any:
    """A Series goes by its labels, where the matrix has labels too."""
    if labels is None or not is_pandas(value) or value.ndim != 1 or value.index.equals(labels):
        return value
    lacking = labels.difference(value.index)
    if len(lacking) > 0 or not value.index.is_unique:
        fault = f"no value for {lacking[0]!r}" if len(lacking) > 0 else "repeated labels"
        raise ValueError(f"{name} has {fault}. Give one value for each label, or an array in order")
    return value.loc[labels]


def line_labels(name: str, given: Any, labels: Any = None, frame: Any = None) -> list[str] | None:
    """A label for each gene or cell, from a column of `frame` or from the values themselves."""
    if given is None:
        return None
    if isinstance(given, str):
        if frame is None or given not in frame:
            known = "Give a label for each" if frame is None else f"The columns are {list(frame)}"
            raise ValueError(f"{name} is {given!r}, which names no column. {known}")
        given = frame[given]
    values = np.asarray(_in_order(name, given, labels), dtype=object)
    if values.ndim != 1 or values.size == 0:
        raise ValueError(f"{name} has the shape {values.shape}, but must be a list of labels")
    for place, value in enumerate(values):
        if value is None or is_a(value, "pandas.api.typing", "NAType") or value != value:
            raise ValueError(f"{name}[{place}] is missing. Give it a label, such as 'other'")
    return [str(value) for value in values]


def _as_matrix(counts: Any) -> Any:
    if is_a(counts, "dask.array", "Array"):
        _dask.check_chunks(counts)
        return counts
    if not is_sparse(counts):
        values = matrix("counts", counts)
        dtype = getattr(counts, "dtype", None)
        counts = counts if type(counts) is np.ndarray else values.reshape(np.shape(counts))
        if isinstance(dtype, np.dtype) and dtype.kind in "iu" and not np.isnan(values).any():
            counts = counts.astype(dtype, copy=False)
    return counts.astype(np.float64) if outgrows_type(counts) else counts


def _thin_layers(
    layers: dict[str, tuple[Any, Context]], arguments: Fields, progress: Progress
) -> tuple[dict[str, list[Any]], Fields]:
    """Each layer's folds, and the result's fields."""
    matrices = {name: _as_matrix(counts) for name, (counts, _) in layers.items()}
    arguments = arguments | {"seed": settled_seed(arguments["seed"])}
    calls = []
    for name, counts in matrices.items():
        shape = {"rows": counts.shape[0], "columns": counts.shape[1] if counts.ndim > 1 else 1}
        call = arguments | shape | layers[name][1].arguments()
        if not is_a(counts, "dask.array", "Array"):
            call["counts"] = as_argument(counts, any_type=not arguments["round_at_random"])
        calls.append(call | {"layer": name if len(layers) > 1 else None})
    context = Context(transposed=next(iter(layers.values()))[1].transposed)
    fields = run("thin", {"layers": calls}, context, progress)
    folds = {}
    for (name, counts), call, made in zip(matrices.items(), calls, fields["thinned"], strict=True):
        if "counts" in call:
            folds[name] = folds_like(counts, made)
            continue
        reads = next(entry["parameters"] for entry in rules() if entry["rule"] == call["rule"])
        whole_rows = "categories" in reads or call["parameters"].get("covariance") is not None
        call["seed"] = made["seed"]
        folds[name] = _dask.thin_lazily(
            counts, call, made, len(fields["shares"]), whole_rows, context.transposed
        )
    return folds, fields


def _thin_anndata(
    data: Any, names: list[str], prefix: str | None, arguments: Fields, progress: Progress
) -> Folds:
    """Into new layers with this prefix, or without one into new objects."""
    count = int(arguments["folds"] or np.size(arguments["shares"]))
    new_layers = [f"{prefix}{k + 1}" for k in range(max(2, min(count, 1000)))]
    clean = _anndata.CleanFolds(data, names) if prefix is None else None
    if not clean and (taken := [name for name in new_layers if name in data.layers]):
        raise ValueError(
            f"the layer {taken[0]!r} exists already. Delete it, or give another prefix"
        )
    layers = {
        name: (
            _anndata.genes_by_cells(data, name),
            Context(transposed=True, seed_marks=marks_of(data, name)),
        )
        for name in names
    }
    layers[names[0]][1].notes = clean.notes if clean else _anndata.leak_notes(data)
    made, fields = _thin_layers(layers, arguments | {"genes": "rows"}, progress)
    if not clean:
        folds = [fold.T for fold in made[names[0]]]
        data.layers.update(zip(new_layers, folds, strict=True))
        for name in new_layers:
            mark(data, fields["thinned"][0]["seed_marks"], name)
        return Folds(folds, fields)
    folds = [
        clean.fold({name: made[name][k].T for name in names}) for k in range(len(fields["shares"]))
    ]
    for fold in folds:
        for name, layer in zip(names, fields["thinned"], strict=True):
            mark(fold, layer["seed_marks"], name if len(names) > 1 else None)
    return Folds(folds, fields)


@shared_help(COMMON, THINNING)
def thin(
    counts: Any,
    rule: str = default("thin", "rule"),
    *,
    folds: int | None = None,
    shares: ArrayLike | None = None,
    per: Per | None = None,
    seed: int | None = None,
    layer: str | Sequence[str] | None = None,
    prefix: str = "fold",
    copy: bool = False,
    groups: Any = None,
    feature_types: Any = None,
    round_at_random: bool = False,
    threads: int | None = None,
    progress: Progress = False,
    **parameters: Any,
) -> Folds:
    """Divides every entry among independent folds: by default, two of equal share.

    Each fold has every row and column, and counts add up to the original. Fit a model to one fold
    and judge it on another. The folds are independent only if the data follow `rule`.

    Parameters
    ----------
    counts : array, DataFrame, sparse matrix, Dask array or AnnData
        The folds are of the same kind, and lazy for Dask. An AnnData gains them as layers,
        unless `copy` is true.
    rule, folds, shares
    per : {"row", "column", "gene", "cell"}
        Whether the rows or the columns are the genes, which may each have their own known
        parameter. For an AnnData it is "gene", the default, or "cell".
    seed : int
        Repeats the run. By default one is drawn. It must not be one that made `counts`.
    layer : str or list of str
        An AnnData's "X" (the default), "raw" or layers. Several get independent draws and keep
        their names. "raw" and several layers imply `copy`.
    prefix : str
        The start of the new layers' names. By default they are fold1, fold2, and so on.
    copy : bool
        Leave the AnnData as it is, and return each fold as a new one, without the other layers,
        the embeddings and the summaries that came from the unsplit counts.
    groups, feature_types, round_at_random, threads, progress
    **parameters : float or array_like
        The rule's known parameter, such as `size`: one value, or one for each gene (see `per`).
        Without `size`, the negbin rule estimates one for each gene.

    Returns
    -------
    Folds
        A sequence of the folds, with the seed and any warnings.

    Examples
    --------
    >>> counts = np.random.default_rng(0).poisson(3, (20, 30))
    >>> training, held_out = datafission.thin(counts, seed=1)
    >>> bool((training + held_out == counts).all())
    True
    """
    if is_a(counts, "mudata", "MuData"):
        raise TypeError(
            "counts is a MuData. Thin each modality, as in thin(counts.mod[name], copy=True), "
            "with a seed of its own"
        )
    annotated = is_a(counts, "anndata", "AnnData")
    if not annotated and (layer is not None or copy):
        raise ValueError(f"{'copy' if copy else 'layer'} belongs to an AnnData")
    axis = axis_of("per", per or "gene", ("gene", "cell")) if annotated else axis_of("per", per)
    genes = cells = obs = var = None
    if annotated:
        names = _anndata.layer_names(counts, layer)
        obs, var = counts.obs, _anndata.gene_frame(counts, names[0])
        genes, cells = var.index, obs.index
    elif is_frame(counts) and axis is not None:
        genes, cells = counts.axes if axis == "rows" else counts.axes[::-1]
    labels = cells if annotated and axis == "columns" else genes
    given: Fields = {
        name: optional(name, _in_order(name, value, labels))
        for name, value in in_response_unit(counts, parameters).items()
    }
    pooled = isinstance(feature_types, str) and feature_types == "none"
    arguments = plain_options("thin", locals()) | {
        "parameters": given,
        "shares": optional("shares", shares),
        "per": axis,
        "groups": line_labels("groups", groups, cells, obs),
        "feature_types": None
        if pooled
        else line_labels("feature_types", feature_types, genes, var),
        "round_at_random": round_at_random,
    }
    apart = var is None or copy or len(names) > 1 or _anndata.is_raw(counts, names[0])
    if apart and prefix != "fold":
        warn("ignored-option", "prefix has no effect, since no layers are added. Leave it out.")
    if var is not None:
        if not pooled and "feature_types" in var:
            arguments["own_feature_types"] = list(map(str, var["feature_types"]))
        return _thin_anndata(counts, names, None if apart else prefix, arguments, progress)
    values = counts.to_numpy() if is_pandas(counts) else counts
    only = {"": (values, Context(seed_marks=marks_of(counts)))}
    made, fields = _thin_layers(only, arguments | {"genes": axis}, progress)
    pieces = made[""]
    if is_pandas(counts):
        titles = {"columns": counts.columns} if is_frame(counts) else {"name": counts.name}
        pieces = [type(counts)(fold, index=counts.index, **titles) for fold in pieces]
    for fold in pieces:
        mark(fold, fields["thinned"][0]["seed_marks"])
    return Folds(pieces, fields)
