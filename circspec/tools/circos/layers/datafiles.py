"""Reads a layer's data file, and derives the spec's `data`, `row_options` and `transform` from it."""

from pathlib import Path
from typing import Any

import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.compiler.language import PROPERTIES
from circspec.diagnostics import CircspecError, Place, listing
from circspec.formats.table import LINK_COLUMNS, OPTION, VALUES, Request, Table
from circspec.genome.matching import match_names
from circspec.tools.circos.config.reading import file_delimiter, read_as_circos
from circspec.tools.circos.config.settings import Settings, leading_number
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.layers.properties import has_no_property, properties_of
from circspec.tools.circos.layers.record_limit import rows_within_limit
from circspec.tools.circos.perl import as_text
from circspec.tools.circos.remarks import UntranslatableError

_VALUED = ("scatter", "line", "area", "histogram", "heatmap")


class LayerData(Struct, frozen=True):
    """The data file of one layer, with its rows."""

    source: Any  # the spec's `data`
    rows: pl.DataFrame
    in_two_lines: bool  # whether each link is written on two lines

    @property
    def options(self) -> list[str]:
        return [name.removeprefix(OPTION) for name in self.rows.columns if name.startswith(OPTION)]

    @property
    def stacked(self) -> bool:
        return VALUES in self.rows.columns

    @property
    def values_are_words(self) -> bool:
        """Returns whether the fourth column, which Circos calls the value, was read as `name`."""
        columns = self.rows.columns
        is_an_option = "name" in self.options and "file_name" not in columns
        return "name" in columns and not is_an_option and not {"value", "chrom2"} & set(columns)

    @property
    def extent(self) -> tuple[float, float] | None:
        if "value" not in self.rows.columns:
            return None
        values = self.rows["value"].cast(pl.Float64, strict=False).drop_nulls().to_numpy()
        return (float(values.min()), float(values.max())) if len(values) else None

    @property
    def has_backwards_rows(self) -> bool:
        return "end" in self.rows.columns and bool((self.rows["start"] > self.rows["end"]).any())


def read_data(settings: Settings, kind: str, context: ImportContext) -> LayerData:
    data = settings.required("file", lambda name: _data_file(name, settings.place("file"), kind, context))
    if data is None:
        raise UntranslatableError("it has no file", hint="add file = PATH")
    return data


def _data_file(name: str, place: Place, kind: str, context: ImportContext) -> LayerData:
    path = context.finder.find(name, place)
    if path is None:
        raise UntranslatableError(f"cannot find '{name}'", hint=context.finder.hint)
    is_link = kind in ("link", "ribbon")
    request = Request(
        "links" if is_link else "intervals", "name" if kind == "text" else "value" if kind in _VALUED else None
    )
    if (key := (path, repr(request))) not in context.tables:
        context.tables[key] = _read(path, request, file_delimiter(context.root), kind == "heatmap")
    table, keys, fields = context.tables[key]
    _warn_of_other_spellings(table, place, context)
    return LayerData(
        {"path": path, **keys} if keys else path, table.rows, in_two_lines=is_link and fields < len(LINK_COLUMNS)
    )


def _warn_of_other_spellings(table: Table, place: Place, context: ImportContext) -> None:
    """Circos skips a row unless its chromosome is spelled as in the karyotype, and a build draws it."""
    karyotype = context.karyotype
    others = sorted(set().union(*table.names_used) - karyotype.chromosomes.keys())
    if not others:
        return
    matches = match_names(dict.fromkeys(others), karyotype.spellings, None, {})
    meant = {name: karyotype.names[found[0]] for name, found in matches.found.items() if len(found) == 1}
    context.aliases.update({name: meant[name] for name in matches.guessed if name in meant})
    shown = {each.name for each in context.ideograms}
    if pairs := [f"'{name}' on {own}" for name, own in meant.items() if own in shown]:
        message = f"rows are drawn that Circos skips, because the karyotype has another spelling: {listing(pairs, 3)}"
        context.remarks.warn(message, place, "use the karyotype's names in the file, or remove these rows")


def _read(path: Path, request: Request, delimiter: str, may_lack_values: bool) -> tuple[Table, dict[str, str], int]:
    try:
        return read_as_circos(path, request, "links" if request.shape == "links" else "circos", delimiter)
    except CircspecError as fault:
        if may_lack_values and request.fourth:
            return _read(path, replace(request, fourth=None), delimiter, False)
        first = fault.diagnostics[0]
        raise UntranslatableError(f"{first.place}: {first.message}", hint=first.hint or "fix the file") from None


def row_options(data: LayerData, kind: str, settings: Settings) -> dict[str, str | bool]:
    """Returns the options that set a different property in Circos than they would in a spec."""
    meanings: dict[str, str | bool] = {}
    for key in data.options:
        if has_no_property(kind, key) or (key, kind) == ("label_font", "text"):
            settings.remarks.warn(f"the option '{key}' in the data file is not translated", settings.place("file"))
        meant = properties_of(kind, key)
        taken = [name for name, each in PROPERTIES.items() if key in (name, *each.circos_names)]
        taken += {"fill_color": ["color"], "radius": ["radius2"]}.get(key, [])
        # Beside a `fill_color`, a spec takes `color` for the outline.
        doubtful = key == "color" and "fill_color" in data.options and meant == ["color"]
        on_request = kind == "connector" and key in ("r0", "r1")
        if key not in ("twist", "flat") and (meant != taken or doubtful or on_request) and (meant or taken):
            meanings[key] = meant[0] if meant else False
    if meanings.get("color") == "color" and "fill_color" not in meanings:
        meanings = {**meanings, "fill_color": "color"}
    return meanings


def transform(data: LayerData, settings: Settings, kind: str, context: ImportContext) -> list[dict[str, Any]]:
    """Returns the steps that Circos applies to rows when it reads them."""
    steps: list[dict[str, Any]] = []
    if settings.flag("skip_run") and kind in (*_VALUED, "text"):
        steps.append({"filter": "{0} != previous({0})".format("name" if kind == "text" else "value")})
    if limit := settings.read("record_limit", leading_number):
        kept = limit if steps else rows_within_limit(data.rows, limit, data.in_two_lines, context)
        steps.append({"filter": f"row() < {as_text(kept)}"})
    padding = settings.read("padding", leading_number) if kind not in ("text", "tile") else None
    least = settings.read("minsize", context.units.bases)
    for end in ("", "2") if kind in ("link", "ribbon") else ("",):
        steps += _widened(end, padding or 0, least or 0)
    settings.warn_untranslated(["min_value_change", "file_rx", "layer_with_data"])
    return steps


def _widened(end: str, padding: float, least: float) -> list[dict[str, Any]]:
    if not padding and least <= 1:
        return []
    size = f"size{end} + {as_text(2 * padding)}" if padding else f"size{end}"
    size = f"max({size}, {as_text(least - 1)})" if least > 1 else size
    columns = {"width": size, "low": f"max(mid{end} - width / 2, 0)", "turned": f"start{end} > end{end}"}
    columns |= {f"start{end}": "low + width if turned else low", f"end{end}": "low if turned else low + width"}
    return [{"compute": columns}]
