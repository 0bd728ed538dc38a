"""Layers for the tables of particular tools, where the columns alone do not say what is usually drawn."""

import math
from collections.abc import Callable

import polars as pl

from circspec.common.records import replace
from circspec.tools.init.data_file import DataFile
from circspec.tools.init.plain import numeric
from circspec.tools.init.proposal import MOST_LABELS, FileInFigure, ProposedLayer, are_categories

_MOST_MARKS = 2_000
_MOST_RINGS = 4
_LEAST_TOP = 6  # copies
_COUNT = [{"bin": "auto", "op": "count"}]
_MEAN = [{"bin": "auto", "op": "mean"}]
_SYRI_REGIONS = {
    "SYN": "#c8c8c8",
    "INV": "#f29d1f",
    "TRANS": "#6aa832",
    "INVTR": "#35691a",
    "DUP": "#2aa7e0",
    "INVDP": "#1b5c99",
}


def neutral_value(file: DataFile) -> int:
    """Returns the value of a segment with no change: two copies, or a log ratio of 0."""
    return 0 if file.value_column == "cnlr.median" else 2


def _only_valued(source: FileInFigure) -> str | None:
    return "not is_missing(value)" if source.rows["value"].has_nulls() else None


def _with_options(layer: ProposedLayer, **options: object) -> ProposedLayer:
    return replace(layer, options=layer.options | {key: value for key, value in options.items() if value is not None})


def _by(source: FileInFigure, column: str) -> dict[str, str] | None:
    """Returns a colour scale for a column of kinds. Unlike other columns, it may have each kind only once."""
    doubled = pl.concat([source.rows.select(column)] * 2) if column in source.rows.columns else source.rows
    return {"field": column} if are_categories(doubled, column) else None


def _segments(source: FileInFigure) -> list[ProposedLayer]:
    layer = numeric.copy_number(source, None, neutral_value(source.file))
    layer = _with_options(layer, filter=_only_valued(source))
    return [layer if layer.options["type"] == "heatmap" else _capped(layer, source.rows)]


def _capped(layer: ProposedLayer, rows: pl.DataFrame) -> ProposedLayer:
    """Ends the scale below the few high amplifications, which would flatten all other changes."""
    size = pl.col("end") - pl.col("start")
    usual = rows.drop_nulls("value").sort("value").filter(size.cum_sum() >= 0.99 * size.sum())["value"]
    top = max(_LEAST_TOP, math.ceil(usual[0])) if len(usual) else _LEAST_TOP
    if not (rows["value"] > top).any():
        return layer
    return replace(_with_options(layer, max=top), remark=f"{layer.remark} The scale stops at {top} copies.")


def _by_type(source: FileInFigure, gain: str, loss: str) -> list[dict[str, object]] | None:
    kinds = ((gain, numeric.UP_COLOR, "Gain"), (loss, numeric.DOWN_COLOR, "Loss"))
    rules: list[dict[str, object]] = [
        {"when": f'type == "{kind}"', "set": {"color": color}, "legend": legend}
        for kind, color, legend in kinds
        if kind in source.rows["type"]
    ]
    return rules or None


def _freec(source: FileInFigure) -> list[ProposedLayer]:
    rows, only = source.rows, _only_valued(source)
    if "type" not in rows.columns:
        remark = "Each point is the ratio of one window, which is 1 where nothing has changed. The scale stops at 3."
        return [source.track("scatter", remark, filter=only, min=0, max=3)]
    # The file does not give the ploidy, but it lies between the losses and the gains. X and Y may have half of it.
    autosomes = rows.filter(~pl.col("chrom").str.contains("[XY]"))
    loss, gain = autosomes.filter(type="loss")["value"].max(), autosomes.filter(type="gain")["value"].min()
    ploidy = int(loss) + 1 if isinstance(loss, float) and loss >= 2 else 1 if gain == 2 else 2
    rules, remark = _by_type(source, "gain", "loss"), "The bars show the copy number of each call."
    return [_capped(source.track("histogram", remark, filter=only, baseline=ploidy, rules=rules), rows)]


def _gistic(source: FileInFigure) -> list[ProposedLayer]:
    value = '-value if type == "Del" else value'
    remark = "Amplifications point outwards, and deletions inwards."
    if "name" in source.rows.columns:
        peaks = source.track("lollipop", remark, value=value, rules=_by_type(source, "Amp", "Del"))
        return [source.track("text", "Each peak is named after its band.", name=None), peaks]
    return [source.track("histogram", remark, value=value, rules=_by_type(source, "Amp", "Del"))]


def _markers(source: FileInFigure) -> list[ProposedLayer]:
    if source.rows.height <= MOST_LABELS:
        label = "name" if source.rows["name"].count() else None
        return [source.track("tile", "Each marker is one mark.", label=label, layers=1)]
    return [source.track("histogram", "The bars show the number of markers in each bin.", transform=_COUNT)]


def _statistic(source: FileInFigure) -> list[ProposedLayer]:
    return [_with_options(numeric.signal(source, None), name=source.file.value_column, filter=_only_valued(source))]


def _methylation(source: FileInFigure) -> list[ProposedLayer]:
    """Different modifications or contexts get a ring each, because their mean would be neither."""
    rows = source.rows
    column = next((name for name in ("name", "type") if name in rows.columns and rows[name].n_unique() > 1), None)
    kinds = rows[column].drop_nulls().unique().sort().to_list() if column else []
    is_dense = rows.height > _MOST_MARKS
    remark = "The bars show the mean percentage in each bin." if is_dense else "Each site has its percentage."

    def track(name: str, *conditions: str | None) -> ProposedLayer:
        only = " and ".join(filter(None, (*conditions, _only_valued(source)))) or None
        kind, steps = ("histogram", _MEAN) if is_dense else ("scatter", None)
        return source.track(kind, remark, name=name, filter=only, transform=steps, min=0, max=100)

    if not 1 < len(kinds) <= _MOST_RINGS:
        return [track(source.name)]
    return [track(f"{source.name} {kind}", f'{column} == "{kind}"') for kind in kinds]


def _repeats(source: FileInFigure) -> list[ProposedLayer]:
    rows = source.rows
    if rows.height <= _MOST_MARKS:
        label = "name" if rows.height <= MOST_LABELS // 2 else None
        return [source.track("tile", "Each repeat is one mark.", label=label, color=_by(source, "repeat_class"))]
    sizes = rows.group_by("repeat_class").agg(size=(pl.col("end") - pl.col("start")).sum()).drop_nulls()
    largest = sizes.sort("size", "repeat_class", descending=True).head(_MOST_RINGS)["repeat_class"]
    remark = "The bars show how much of each bin the repeats of this class cover."
    return [
        source.track(
            "histogram", remark, name=kind, filter=f'repeat_class == "{kind}"', transform=[{"coverage": "auto"}]
        )
        for kind in largest
    ]


def _syri(source: FileInFigure) -> list[ProposedLayer]:
    present = {kind: color for kind, color in _SYRI_REGIONS.items() if kind in source.rows["type"]}
    color = {"field": "type"} | ({"domain": list(present), "range": list(present.values())} if present else {})
    if "chrom2" not in source.rows.columns:
        only = f"type in {list(present)}" if present else None
        return [source.track("tile", "Each region of the reference is one mark.", filter=only, color=color, layers=3)]
    return [source.links("Ribbons join matching regions. Inverted ones are twisted.", ribbon=True, color=color)]


def _busco(source: FileInFigure) -> list[ProposedLayer]:
    return [source.track("highlight", "Each BUSCO gene is one mark.", color=_by(source, "type"))]


def _resistance_genes(source: FileInFigure) -> list[ProposedLayer]:
    color = _by(source, "Class") or _by(source, "RESISTANCE") or _by(source, "type") or _by(source, "DATABASE")
    label = "name" if source.rows.height <= MOST_LABELS else None
    return [source.track("tile", "Each gene is one mark.", label=label, color=color)]


LAYERS: dict[str, Callable[[FileInFigure], list[ProposedLayer]]] = {
    **dict.fromkeys(("purple", "ascat", "facets"), _segments),
    "control-freec": _freec,
    "gistic": _gistic,
    **dict.fromkeys(("plink-map", "plink-bim"), _markers),
    "vcftools": _statistic,
    **dict.fromkeys(("bedMethyl", "bismark"), _methylation),
    "repeatmasker": _repeats,
    "syri": _syri,
    "busco": _busco,
    **dict.fromkeys(("amrfinder", "abricate"), _resistance_genes),
}
