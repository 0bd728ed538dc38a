"""Tracks for rows that have numbers: signals, copy number, cohorts, and association results."""

import re

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import listing
from circspec.formats.evidence.measures import is_measure
from circspec.formats.table import LINK_COLUMNS, VALUES
from circspec.formats.text.assemble import is_unnamed_column
from circspec.formats.text.headers import find_by_part, find_by_role
from circspec.inputs.file_facts import escaped
from circspec.spec.templating import as_expression, quoted
from circspec.tools.init.proposal import FileInFigure, ProposedLayer, are_categories

_LOG_RATIO = re.compile(r"(?i)log2|logr|log.?ratio|seg(ment)?.?mean|lfc|logfc")
_SEGMENT_MEAN = re.compile(r"(?i)seg(ment)?.?mean")
_P_VALUE = re.compile(r"(?i)(^|[\W_])p([\W_]?val(ue)?s?)?$")
_FOLD_CHANGE = re.compile(r"(?i)fc|fold")
_COPIES = re.compile(r"(?i)(modal.?|corrected.?)?(total.?|t)?cn|.*copy.?number")
_SAMPLE = re.compile(r"(?i)sample(.?(id|name))?|tumou?r.?sample.*|patient|cell")
_BOOKKEEPING = re.compile(
    r"(?i)_.*|column1|thick(Start|End)|block.*|itemRgb|id|index|bin|width|size|length(.?\(.*)?|file_.*|n(um)?.?(probes|mark|markers)"
)
_LOG_P = re.compile(r"(?i)log(10)?[\W_]*[pq]|(?<![a-z])lod(?![a-z])")
_SUMMARIES = {"mean": "mean", "max": "highest value"}
_NARROW = 2e-4  # of the circle: narrower cells would hide each other
_FEWEST_TO_TELL = 20  # rows
_ALIKE = 10  # times: how far apart the sizes of values on one scale may be
_MOST_RINGS = 4
_MOST_FLAGS = 3  # values of a column: yes, no and missing
_LEAST_COPIES = 0.7
_MOSTLY = 0.5  # of the rows
_MOST_NAMED_SAMPLES = 40
_WIDEST_BED = 20  # columns; more are samples
_MANY_ROWS = 5_000
_SIGNIFICANT = 7.301  # -log10 of 5e-8
UP_COLOR, DOWN_COLOR = "#b2182b", "#2166ac"


def number_columns(rows: pl.DataFrame) -> list[str]:
    return [
        column.name
        for column in rows
        if column.dtype.is_numeric()
        and column.name not in LINK_COLUMNS
        and not _BOOKKEEPING.fullmatch(column.name)
        and not any(find_by_part([column.name], role) for role in ("start", "end"))
        and (column.name == "value" or is_measure(column.name, column.head(200).to_list()))
        and column.count()
        and not _lies_in_rows(column, rows)
    ]


def _lies_in_rows(column: pl.Series, rows: pl.DataFrame) -> bool:
    """Such a column is one more position, as the middle of each window is."""
    if not {"start", "end"} <= set(rows.columns) or rows.height < _FEWEST_TO_TELL:
        return False
    return bool(((column >= rows["start"]) & (column <= rows["end"] + 1)).all())


def valued(source: FileInFigure) -> list[ProposedLayer]:
    """Returns the tracks for a file's numbers, or an empty list if it has none."""
    rows, kind = source.rows, source.file.format.name
    if VALUES in rows.columns:
        return [source.track("heatmap", "Each row has several values, and each of them is one ring.")]
    columns = _columns_to_draw(source)
    ratio = next(filter(_LOG_RATIO.search, columns), None)
    if kind in ("seg", "cnvkit") or ratio:
        values = rows[ratio or "value"]
        is_linear = (kind in ("seg", "cnvkit") or _SEGMENT_MEAN.search(values.name)) and are_copies(values)
        return [copy_number(source, ratio, round(_median(values)) if is_linear else 0)]
    if copies := next(filter(_COPIES.fullmatch, columns), None):
        return [copy_number(source, copies, 2)]
    # A score that is 0 in every row only fills its column.
    has_value = "value" in rows.columns and (_has_any_but_zero(rows["value"]) or source.file.is_deferred)
    # A sample size or a count beside a p-value is not what the table is about.
    tested = [name for name in columns if _are_p_values(rows[name])]
    if has_value and tested and find_by_role([source.file.value_column], "weight"):
        return [signal(source, tested[0], [name for name in columns if name not in (tested[0], "value")])]
    if has_value and not (_is_value_by_place(source) and len(columns) > 1 and not _samples(rows)):
        others = [name for name in columns if name not in ("value", source.file.value_column)]
        return _by_sample(source, None) or [signal(source, None, others)]
    # The rows of several samples would hide each other, unless each sample has its own ring.
    if samples := _samples(rows):
        columns = [name for name in columns if name != samples]
    if samples and _are_repeated(rows):
        layers = [layer for column in columns[:_MOST_RINGS] for layer in _by_sample(source, column)]
    elif len(columns) > 2 and _share_a_scale(rows, columns) and not has_value:
        bounds = rows.select(pl.concat_list(columns).explode().alias("all"))["all"]
        remark, axis = "Each column of numbers is one ring.", False if len(columns) > _MOST_NAMED_SAMPLES else None
        return [source.track("heatmap", remark, value=columns, color=_diverging(bounds), axis=axis)]
    else:
        layers = [signal(source, column, []) for column in columns[:_MOST_RINGS]]
    return [_with_others(layer, columns[_MOST_RINGS:] if layer is layers[0] else []) for layer in layers]


def _columns_to_draw(source: FileInFigure) -> list[str]:
    rows, kind = source.rows, source.file.format.name
    is_plain = kind == "table" or _is_value_by_place(source)
    columns = [name for name in number_columns(rows) if _has_any_but_zero(rows[name])] if is_plain else []
    if rows.height >= _FEWEST_TO_TELL:
        columns = [name for name in columns if rows[name].n_unique() > 1]
    if _lists_variants(rows):
        # Their numbers are annotations, such as a frequency in a database, and most are missing.
        columns = [name for name in columns if rows[name].count() > _MOSTLY * rows.height]
    if kind == "bed" and _are_windows(rows):
        columns = [name for name in number_columns(rows) if rows[name].n_unique() > 1]
    if any(_are_p_values(rows[name]) for name in columns):
        # Such a table often has flags, which only say which rows passed a test.
        columns = [name for name in columns if rows[name].dtype.is_float() or rows[name].n_unique() > _MOST_FLAGS]
    return columns


def covered_fraction(source: FileInFigure) -> list[ProposedLayer]:
    """The last columns from `bedtools coverage` are the covered bases, the window's size, and their ratio."""
    rows = source.rows
    last = [name for name in rows.columns if is_unnamed_column(name) and rows[name].dtype.is_numeric()][-3:]
    if len(last) < 3:
        return []
    covered, size, fraction = map(pl.col, last)
    fits = (size == pl.col("end") - pl.col("start")) & ((covered / size - fraction).abs() < 1e-4)
    return [_signal(source, last[2], f"{source.name}, fraction covered")] if rows.select(fits.all()).item() else []


def are_copies(values: pl.Series) -> bool:
    """Some programs write copies where a log ratio belongs. Log ratios are around zero, so some are negative."""
    return values.dtype.is_numeric() and not (values < 0).any() and _median(values) > _LEAST_COPIES


def _median(values: pl.Series) -> float:
    return float(values.to_frame().median().item() or 0)


def _are_p_values(values: pl.Series) -> bool:
    return bool(_P_VALUE.search(values.name) and values.dtype.is_float() and values.is_between(0, 1).all())


def _significance(source: FileInFigure, column: str) -> ProposedLayer:
    value, name = f"-log10({as_expression(column)})", f"−log₁₀ {escaped(column)}"
    return source.track("scatter", "A higher point has a smaller p-value.", value=value, name=name)


def _lists_variants(rows: pl.DataFrame) -> bool:
    names = set(map(str.lower, rows.columns))
    return {"ref", "alt"} <= names or are_categories(rows, "type")


def _by_sample(source: FileInFigure, column: str | None) -> list[ProposedLayer]:
    """Returns one heat map of the samples. A long table of a few unlike statistics gets a ring for each instead."""
    samples, cohort = _samples(source.rows), _cohort(source, column, {})
    if samples is None or cohort is None:
        return []
    sizes = source.rows.group_by(samples, maintain_order=True).agg(size=pl.col(column or "value").abs().mean())
    sizes = sizes.drop_nulls().filter(pl.col("size") > 0)
    is_alike = sizes.is_empty() or max(sizes["size"]) <= _ALIKE * min(sizes["size"])
    if is_alike or sizes.height > 2 * _MOST_RINGS or sizes.schema[samples] != pl.String:
        return [replace(cohort, options=cohort.options | {"name": column}) if column else cohort]
    layers = []
    for kind in sizes[samples]:
        own = replace(source.file, table=replace(source.file.table, rows=source.rows.filter(pl.col(samples) == kind)))
        layer = _signal(replace(source, file=own), column, escaped(kind))
        layers.append(replace(layer, options=layer.options | {"filter": f"{as_expression(samples)} == {quoted(kind)}"}))
    return layers


def _is_value_by_place(source: FileInFigure) -> bool:
    """With no header, the first column of numbers is no more the value than the others are."""
    return source.file.format.name in ("table", "circos") and is_unnamed_column(source.file.value_column)


def _with_others(layer: ProposedLayer, others: list[str]) -> ProposedLayer:
    return replace(layer, remark=f"{layer.remark} Not drawn: {listing(others)}.") if others else layer


def _are_repeated(rows: pl.DataFrame) -> bool:
    return rows.select("chrom", "start").is_duplicated().sum() > rows.height / 2


def _samples(rows: pl.DataFrame) -> str | None:
    """Returns the column that names the samples: by its header, or as it tells apart the rows at each place."""
    if named := next((name for name in filter(_SAMPLE.fullmatch, rows.columns) if rows[name].n_unique() > 1), None):
        return named
    if not _are_repeated(rows):
        return None
    places = rows.n_unique(["chrom", "start"])
    most = min(2 * rows.height / places + 1, places - 1)
    kinds = (
        column.name
        for column in rows.drop(*LINK_COLUMNS, "value", strict=False)
        if not column.name.startswith("_") and (column.dtype == pl.String or column.dtype.is_integer())
        if 1 < column.n_unique() <= most
    )
    return next((name for name in kinds if rows.n_unique(["chrom", "start", name]) > 0.98 * rows.height), None)


def _has_any_but_zero(values: pl.Series) -> bool:
    return values.count() > 0 and (not values.dtype.is_numeric() or (values != 0).any())


def _are_windows(rows: pl.DataFrame) -> bool:
    """Whether the rows are windows of one size, or any with many columns, side by side. Tiles would show nothing."""
    sizes = rows["end"] - rows["start"]
    is_window = (rows["start"] - rows["end"].shift()).is_between(0, 1)
    if rows.width <= _WIDEST_BED:
        is_window &= sizes == sizes.shift()
    return is_window.sum() > 0.8 * rows.height


def manhattan(source: FileInFigure) -> list[ProposedLayer]:
    rule = {"when": f"value > {_SIGNIFICANT}", "set": {"color": "#d9412b"}, "legend": "*P* < 5 × 10⁻⁸"}
    rules = [rule] if source.file.table.is_excerpt or (source.rows["value"] > _SIGNIFICANT).any() else None
    remark = "This is a Manhattan plot. `value` is -log10 of the p-value."
    only = "not is_missing(value)" if source.rows["value"].has_nulls() else None
    return [source.track("scatter", remark, name="−log₁₀ *P*", filter=only, color=["#35618f", "#9db7d1"], rules=rules)]


def copy_number_color(neutral: int) -> dict[str, object]:
    domain, title = ([0, 4], "Copies") if neutral else ([-1, 1], "log₂ ratio")
    return {"scheme": "RdBu_r", "domain": domain, "mid": neutral, "title": title}


def copy_number(source: FileInFigure, column: str | None, neutral: int) -> ProposedLayer:
    if cohort := _cohort(source, column, copy_number_color(neutral)):
        return cohort
    margin = 0.5 if neutral else 0.2
    up, down = ("Up", "Down") if _FOLD_CHANGE.search(column or "") else ("Gain", "Loss")
    rules = [
        {"when": f"value > {neutral + margin}", "set": {"color": UP_COLOR}, "legend": up},
        {"when": f"value < {neutral - margin}", "set": {"color": DOWN_COLOR}, "legend": down},
    ]
    remark = (
        f"The {'copy number' if neutral else 'log ratio'} is red above {neutral + margin} "
        f"and blue below {neutral - margin}."
    )
    if source.rows.height > _MANY_ROWS or source.typical_fraction(quantile=0.9) < 1e-4:
        return source.track("scatter", remark, value=column, rules=rules)
    return source.track("histogram", remark, value=column, baseline=neutral or None, rules=rules)


def _cohort(source: FileInFigure, column: str | None, color: dict[str, object]) -> ProposedLayer | None:
    rows = source.rows
    if (samples := _samples(rows)) is None:
        return None
    remark = f"Each of the {rows[samples].n_unique():,} values of {samples} is one ring."
    is_dense = source.typical_fraction() < _NARROW and rows.height > _MANY_ROWS
    steps = [{"bin": "auto", "op": _summary_of(column)}] if is_dense else None
    if steps:
        remark += f" A cell shows the {_SUMMARIES[steps[0]['op']]} in its bin."
    return source.track(
        "heatmap",
        remark,
        value=column,
        series=samples,
        transform=steps,
        color=color or _diverging(rows[column or "value"]),
        axis=False if rows[samples].n_unique() > _MOST_NAMED_SAMPLES else None,
    )


def _summary_of(column: str | None) -> str:
    """A mean would hide the peaks that a test is run to find."""
    return "max" if _LOG_P.search(column or "") else "mean"


def _diverging(values: pl.Series) -> dict[str, object] | None:
    return {"scheme": "RdBu_r"} if (values < 0).any() and (values > 0).any() else None


def _share_a_scale(rows: pl.DataFrame, columns: list[str]) -> bool:
    sizes = sorted(rows.select(pl.col(columns).abs().mean()).row(0))
    if len(columns) > 3 * _MOST_RINGS:  # a few of many samples may be far from the rest
        sizes = sizes[len(sizes) // 10 : -(len(sizes) // 10)]
        return max(sizes) <= _ALIKE**2 * min(sizes)
    return max(sizes) <= _ALIKE * min(sizes)


def _ring_name(source: FileInFigure) -> str:
    """The header of the values says more than the start of a long file name."""
    is_headed = source.file.format.name == "table" and source.file.value_column.lower() not in ("", "value")
    return escaped(source.file.value_column) if is_headed and source.name.endswith("…") else source.name


def signal(source: FileInFigure, column: str | None, others: list[str] | None = None) -> ProposedLayer:
    """`others` are the columns of numbers that get no ring."""
    name = source.file.value_column if column == "value" else column
    if name and is_unnamed_column(name):
        name = f"{source.name}, {name}"
    layer = _signal(source, column, name or _ring_name(source))
    if not source.file.is_deferred and _are_repeated(source.rows):
        layer = replace(layer, remark=f"{layer.remark} Most places have several rows, which `series` can keep apart.")
    return _with_others(layer, others or [])


def _signal(source: FileInFigure, column: str | None, name: str) -> ProposedLayer:
    rows, values = source.rows, source.rows[column or "value"]
    if (own := column or source.file.value_column) in rows.columns and _are_p_values(rows[own]):
        return _significance(source, own)
    options: dict[str, object] = {"value": None if column == "value" else column, "name": name}
    if not source.file.is_deferred and _diverging(values):
        options["rules"] = [
            {"when": f"value {sign} 0", "set": {"color": color}} for sign, color in ((">", UP_COLOR), ("<", DOWN_COLOR))
        ]
    if source.file.format.name.endswith("Peak"):
        return source.track("histogram", "The height of each peak shows its signal.", **options)
    if source.file.is_deferred or rows.height > 4 * _MANY_ROWS:
        op = _summary_of(column or source.file.value_column)
        remark = f"The bars show the {_SUMMARIES[op]} in each bin. Remove `transform` to see every peak."
        return source.track("histogram", remark, transform=[{"bin": "auto", "op": op}], **options)
    steps = rows.select(pl.col("start").sort().diff().over("chrom").drop_nulls()).to_series()
    regular = len(steps) > 50 and steps.mode().len() == 1 and (steps == steps.mode()[0]).sum() > 0.9 * len(steps)
    # Bars from zero would hide how values that keep far from it vary.
    level = regular and values.to_frame().select(pl.all().quantile(0.01) > pl.all().quantile(0.99) / 2).item()
    if (rows["end"] - rows["start"] <= 1).all():
        if not regular and "rules" not in options and are_categories(rows, "type"):
            options["color"] = {"field": "type"}
        return source.track("area" if regular else "scatter", "Each position has one value.", **options)
    return source.track("line" if level else "histogram", "Each interval has one value.", **options)
