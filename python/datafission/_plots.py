"""Pictures, in the colours of the program's reports."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ._options import trait

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_DATA, _ESTIMATE, _INNER, _OUTER, _CHOSEN = "#6b7280", "#005a8f", "#56b4e9", "#bfe1f6", "#d55e00"
_ARMS = {
    "fission": _ESTIMATE,
    "split": "#009e73",
    "twice": _CHOSEN,
    "carved": "#1b1f24",
    "split-plugin": "#56b4e9",
}


def _axes(ax: "Axes | None") -> "Axes":
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def _literal(text: str) -> str:
    """matplotlib would read dollar signs as mathematics."""
    return text.replace("$", r"\$")


def _estimate_label(level: float | None) -> str:
    return (
        "fit to the selection piece" if level is None else f"estimate and {100 * level:g}% interval"
    )


def intervals(
    ax: "Axes | None",
    names: Sequence[str],
    rows: dict[str, Any],
    level: float | None,
    reference: float | None = None,
) -> "Axes":
    ax = _axes(ax)
    places = np.arange(len(names))
    if reference is not None:
        ax.axvline(reference, color=_DATA, linestyle="--", linewidth=1)
    ax.hlines(places, rows["conf_low"], rows["conf_high"], color=_INNER, linewidth=3)
    ax.plot(rows["estimate"], places, "o", color=_ESTIMATE)
    ax.set_yticks(places, [_literal(name) for name in names])
    ax.set(ylim=(len(names) - 0.5, -0.5), xlabel=_estimate_label(level))
    return ax


def _titled(name: str, unit: str | None) -> str:
    return _literal(f"{name} ({unit})" if unit else name)


def _across(fields: dict[str, Any], x: Any) -> tuple[Any, str]:
    """SDSS gives the log of the wavelength in angstroms, which nobody reads."""
    if fields.get("log_wavelength"):
        return 10 ** np.asarray(x), "wavelength (\u00c5)"
    return x, _titled(fields.get("x_name", "row"), fields.get("x_unit"))


def slopes(ax: "Axes | None", fields: dict[str, Any]) -> "Axes":
    ax = _axes(ax)
    counts = trait(fields["family"], "link") == "log"
    if fields["order"] == 0:
        names = ("x", "estimate", "conf_low", "conf_high")
        x, *values = (np.array([step[name] for step in fields["changes"]]) for name in names)
    else:
        order = np.argsort(fields["rows"]["x"], kind="stable")
        x, *values = (fields["rows"][k][order] for k in ("x", "slope", "slope_low", "slope_high"))
    x, title = _across(fields, x)
    if fields["order"] > 0 and fields["log_wavelength"]:
        values = [value / (np.log(10) * x) for value in values]
    middle, low, high = (100 * np.expm1(np.minimum(v, 600)) if counts else v for v in values)
    ax.axhline(0, color=_DATA, linestyle="--", linewidth=1)
    if fields["order"] == 0:
        ax.vlines(x, low, high, color=_INNER, linewidth=3)
        ax.plot(x, middle, "o", color=_ESTIMATE)
        ax.set(xlabel=title, ylabel="step, %" if counts else "step")
    else:
        ax.fill_between(x, low, high, color=_INNER)
        ax.plot(x, middle, color=_ESTIMATE)
        ax.set(xlabel=title, ylabel="growth, %" if counts else "slope")
    return ax


def bands(ax: "Axes | None", fields: dict[str, Any]) -> "Axes":
    ax = _axes(ax)
    columns = {"x": np.arange(fields["n"])} | fields["rows"]
    columns["x"], title = _across(fields, columns["x"])
    order = np.argsort(columns["x"], kind="stable")
    floor = fields.get("log_floor") or -np.inf
    rows = {k: v[order] if k == "x" else np.maximum(v[order], floor) for k, v in columns.items()}
    if floor > 0:
        ax.set_yscale("log")
    if "y" in fields:
        ax.plot(
            columns["x"],
            np.maximum(fields["y"] / fields.get("exposure", 1), floor),
            ".",
            color=_DATA,
            markersize=3,
            alpha=0.5,
            zorder=1.5,
            rasterized=fields["n"] > 5000,
            label="selection piece" if fields["preview"] else "data",
        )
    if fields["preview"]:
        ax.plot(rows["x"], rows["selection_fit"], color=_ESTIMATE, label="fit")
    else:
        level = f"{100 * fields['level']:g}%"
        ax.fill_between(
            rows["x"], rows["band_low"], rows["band_high"], color=_OUTER, label=f"uniform {level}"
        )
        ax.fill_between(
            rows["x"], rows["conf_low"], rows["conf_high"], color=_INNER, label=f"pointwise {level}"
        )
        ax.plot(rows["x"], rows["estimate"], color=_ESTIMATE, label="estimate")
    if len(fields.get("knots", ())) > 0:
        ax.vlines(
            _across(fields, fields["knots"])[0],
            0,
            0.03,
            color=_CHOSEN,
            transform=ax.get_xaxis_transform(),
            label="knots",
        )
    rate = " per unit of exposure" * (np.ndim(fields.get("exposure", 1)) > 0)
    response = (fields.get("response") or "") + rate
    ax.set(xlabel=title, ylabel=_titled(response, fields.get("response_unit")))
    ax.legend(frameon=False)
    return ax


def discoveries(ax: "Axes | None", fields: dict[str, Any]) -> "Axes":
    ax = _axes(ax)
    rows = fields["rows"]
    ranks = np.arange(1, len(rows["row"]) + 1)
    if fields["level"] is None:
        ax.semilogy(ranks, np.sort(rows["p_value"]), ".", color=_ESTIMATE)
        ax.set(xlabel="discoveries, in order", ylabel="p-value")
        return ax
    order = np.argsort(rows["estimate"])
    ax.vlines(ranks, rows["conf_low"][order], rows["conf_high"][order], color=_INNER)
    ax.plot(ranks, rows["estimate"][order], ".", color=_ESTIMATE)
    if mean := fields["mean_effect"]:
        ax.axhspan(
            mean["conf_low"],
            mean["conf_high"],
            color=_CHOSEN,
            alpha=0.3,
            zorder=3,
            label="mean effect",
        )
        ax.legend(frameon=False)
    ax.set(xlabel="discoveries, in order", ylabel=_estimate_label(fields["level"]))
    return ax


def curves(
    ax: "Axes | None", rows: dict[str, Any], layout: dict[str, Any], measure: str | None
) -> "Axes":
    measures = [entry["name"] for entry in layout["measures"]]
    measure = measure or ("sign_power" if layout["name"] == "plan" else measures[0])
    if measure not in measures:
        raise ValueError(f"measure is {measure!r}, but must be one of {', '.join(measures)}")
    ax = _axes(ax)
    block = layout["blocks"][0]
    across = max(block, key=lambda name: 0 if isinstance(block[name][0], str) else len(block[name]))
    others = [name for name in block if name != across and len(block[name]) > 1]
    lines: dict[tuple[str, ...], list[int]] = {}
    for k, arm in enumerate(rows["arm"]):
        if (rows["study"][k], rows["measure"][k]) == (layout["name"], measure) and all(
            rows[name][k] in block[name] for name in block
        ):
            lines.setdefault((arm, *(f"{name} = {rows[name][k]}" for name in others)), []).append(k)
    for number, (key, places) in enumerate(lines.items()):
        ax.errorbar(
            rows[across][places],
            rows["value"][places],
            2 * rows["std_error"][places],
            color=_ARMS.get(key[0], "#cc79a7"),
            marker="osv^Dx*+"[number // len(layout["arms"]) % 8],
            label=", ".join(key),
        )
    ax.set(xlabel=across, ylabel=measure.replace("_", " "), title=layout["name"])
    ax.legend(frameon=False, fontsize="small")
    return ax


def lasso(ax: "Axes | None", fields: dict[str, Any]) -> "Axes":
    ax = _axes(ax)
    rows = fields["rows"]
    if fields["one_se"] is None:
        ax.plot(rows["lambda"], fields["coefficients"])
    else:
        ax.errorbar(
            rows["lambda"], rows["cv_error"], rows["cv_std_error"], color=_ESTIMATE, ecolor=_OUTER
        )
        ax.axvline(rows["lambda"][fields["one_se"]], color=_CHOSEN, linestyle="--")
    ax.set(
        xscale="log",
        xlabel="lambda",
        ylabel="coefficient" if fields["one_se"] is None else "held-out deviance",
    )
    return ax
