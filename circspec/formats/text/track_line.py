"""Parses UCSC `track` lines, and the colours that they give to BED rows."""

import re

import polars as pl

from circspec.formats.io.source import Source
from circspec.formats.table import LINE, OPTION

Settings = dict[str, str]

_SETTING = re.compile(r"""(\w+)=(?:"+([^"]*)"+|'([^']*)'|(\S*))""")
_TRACK = re.compile(r'[#"]?\s*track\s')
_TRACK_LINE = re.compile(rb"\ntrack[ \t][^\n]*(?:\n[A-Za-z]+=[^\n]*)*")
_SHADE_LIMITS = (166, 277, 388, 499, 611, 722, 833, 944)  # the highest score of each grey but black
_COLOR = r"^(?:\d{1,3}(?:, ?\d{1,3}){2}|#[0-9A-Fa-f]{6})$"


def parse_settings(text: str) -> Settings:
    return {key.lower(): "".join(values) for key, *values in _SETTING.findall(text)}


def first_track(source: Source) -> Settings:
    """Returns the settings above the first row, which may be wrapped over several lines."""
    lines = [line for line in source.sample.comments if _TRACK.match(line) or _SETTING.match(line)]
    return parse_settings(" ".join(lines))


def track_type(source: Source) -> str:
    return first_track(source).get("type", "").lower()


def row_colors(source: Source, rows: pl.DataFrame) -> list[pl.Series]:
    """Returns the colour option of each row, using the track line above it, or nothing if no row has a colour."""
    tracks = _tracks(source)
    if len(tracks) == 1:
        colors = rows.with_columns(_color(tracks[0][1], rows).alias(OPTION + "color"))[OPTION + "color"]
    else:
        starts = rows[LINE].search_sorted(pl.Series([line for line, _ in tracks], dtype=pl.UInt32)).to_list()
        spans = zip(tracks, starts, [*starts[1:], rows.height], strict=True)
        parts = [(settings, rows[start:end]) for (_, settings), start, end in spans]
        colors = pl.concat(part.with_columns(_color(settings, part).alias(LINE))[LINE] for settings, part in parts)
    return [colors.alias(OPTION + "color")] if colors.null_count() < len(colors) else []


def _tracks(source: Source) -> list[tuple[int, Settings]]:
    tracks = [(0, first_track(source))]
    if source.frame is None:
        line, counted_to = 1, 0
        for found in _TRACK_LINE.finditer(source.text):
            line, counted_to = line + source.text.count(b"\n", counted_to, found.start() + 1), found.start() + 1
            if line > source.sample.first_line:
                tracks.append((line, parse_settings(found[0].decode())))
    return tracks


def _color(settings: Settings, rows: pl.DataFrame) -> pl.Expr:
    choices = []
    by_strand = settings.get("colorbystrand", "").split()
    if len(by_strand) == 2 and "strand" in rows.columns:
        choices.append(pl.col("strand").replace_strict(["+", "-"], by_strand, default=None))
    if settings.get("usescore", "0").lower() in ("1", "on", "true") and "score" in rows.columns:
        lighter = pl.sum_horizontal(pl.col("score") <= limit for limit in _SHADE_LIMITS)
        level = (lighter * 255 / (len(_SHADE_LIMITS) + 1)).round().cast(pl.Int64)
        choices.append(pl.when(pl.col("score").is_not_null()).then(pl.format("{},{},{}", level, level, level)))
    if "itemRgb" in rows.columns:
        switch = settings.get("itemrgb", "").lower()
        # If no track line decides, the column is used unless it is all black, which is a common placeholder.
        if switch == "on" or (not switch and not choices and not rows["itemRgb"].is_in(["0", "0,0,0"]).all()):
            choices.insert(0, _item_color(pl.col("itemRgb")))
    return pl.coalesce(*choices, pl.lit(None, pl.String))


def _item_color(cell: pl.Expr) -> pl.Expr:
    """Parses itemRgb. UCSC's own tables pack the three channels into one integer."""
    packed = cell.cast(pl.Int64, strict=False)
    unpacked = pl.format("{},{},{}", packed // 65536, packed // 256 % 256, packed % 256)
    written = pl.when(cell.str.contains(_COLOR)).then(cell.str.replace_all(" ", ""))
    return written.when(packed.is_between(1, 0xFFFFFF)).then(unpacked)
