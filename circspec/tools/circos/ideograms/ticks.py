"""Translates each <tick> block to a set of ticks."""

import re
from collections.abc import Iterator
from typing import Any

from circspec.tools.circos.config.fonts import font_style
from circspec.tools.circos.config.settings import Settings, leading_number, listed, read_entry, rounded
from circspec.tools.circos.config.units import CAPITALS, FONT_SCALE, Radius, derived_px, length, position, px
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.genome.selection import Ideogram, Span, records, region, without
from circspec.tools.circos.remarks import Section, UntranslatableError, specified

_UNTRANSLATED = ("mod", "min_distance_to_edge", "min_label_distance_to_edge")


def tick_sets(context: ImportContext, ideograms: list[Ideogram]) -> list[Section]:
    """Returns the sets of ticks for these ideograms. The widest spacing comes first, because it has priority."""
    found: list[tuple[float, Section]] = []
    for tick in context.root.inner("ticks").each("tick") if ideograms else ():
        own = Settings(tick.blocks[:1], tick.remarks)
        sectors = _sectors(tick, ideograms, context)
        if not own.shown or sectors == []:
            continue
        shared = Section(tick.place())
        sections: list[tuple[float, Section]] = []
        with tick.remarks.or_left_out(shared, "tick"):
            style = _style(tick, context)
            for radius in filter(None, (read_entry(entry, context.units.at) for entry in tick.entries("radius"))):
                for spacing, places in _places(tick, context):
                    at = context.units.written(radius.moved(_summed(tick, "offset", context.units.thickness, context)))
                    keys = specified(**places, radius=None if at == 1 else at, sectors=sectors) | style
                    sections.append((spacing, Section(tick.place(), **keys)))
        if not sections and shared.comments:
            sections = [(0, shared)]
        for _, section in sections[:1]:
            section.comments = shared.comments
        found += sections
    return [section for _, section in sorted(found, key=lambda pair: -pair[0])]


def _summed(tick: Settings, key: str, whole: float, context: ImportContext) -> float:
    """Adds up a parameter over the nested blocks, because an offset in <ticks> adds to the one in <tick>."""
    levels = (Settings((block,), tick.remarks) for block in tick.blocks)
    return sum(level.read(key, lambda text: context.units.amount(text, whole)) or 0 for level in levels)


def _whole(tick: Settings) -> str:
    return "sector" if tick.text("rdivisor|label_rdivisor") == "ideogram" else "sequence"


def _places(tick: Settings, context: ImportContext) -> Iterator[tuple[float, dict[str, Any]]]:
    relative = tick.text("spacing_type") == "relative"
    read = leading_number if relative else context.units.bases
    spacing = tick.required("rspacing" if relative else "spacing", read)
    words = listed(tick.required("rposition" if relative else "position", str))
    if spacing and spacing > 0:
        yield spacing, specified(major=position(spacing), relative=_whole(tick) if relative else None)
    elif not words:
        raise UntranslatableError("it has no spacing and no position", hint="add 'spacing' or 'position'")
    else:
        if numbers := [position(read(word)) for word in words if word not in ("start", "end")]:
            yield 0, specified(at=numbers, relative=_whole(tick) if relative else None)
        if ends := [int(word == "end") for word in words if word in ("start", "end")]:
            yield 0, {"at": ends, "relative": "sector"}


def _sectors(tick: Settings, ideograms: list[Ideogram], context: ImportContext) -> list[str] | None:
    """Returns the sectors and regions that have this tick, or None if all of them have it."""
    shown: dict[str, list[Span]] = {}
    hidden: dict[str, list[Span]] = {}
    for block in tick.blocks:
        own = Settings((block,), tick.remarks)
        for record in records(own, "chromosomes", context.karyotype, context.units.unit, tags=True):
            for name in record.names:
                (hidden if record.rejects else shown).setdefault(name, []).extend(record.spans or [(-1e300, 1e300)])
    by_default = tick.flag("chromosomes_display_default", True)
    selectors = []
    for each in ideograms:
        wanted = [(each.start, each.end)] if by_default else shown.get(each.tag, shown.get(each.name, []))
        # A hidden range includes both of its ends.
        holes = [(start - 1, end + 1) for name in {each.name, each.tag} for start, end in hidden.get(name, ())]
        for start, end in without([(max(start, each.start), min(end, each.end)) for start, end in wanted], holes):
            whole = (start, end) == (each.start, each.end)
            if start < end:
                selectors.append(each.selector if whole else region(each.name, start, end))
    return None if selectors == [each.selector for each in context.ideograms] else selectors


def _style(tick: Settings, context: ImportContext) -> dict[str, Any]:
    units, color = context.units, tick.read("color", context.color_table.color) or "black"
    size = px(tick.read("size", lambda text: units.amount(text, units.thickness)) or 0)
    has_image_map = context.root.inner("image").flag("image_map_use")
    tick.warn_untranslated((*_UNTRANSLATED, "url") if has_image_map else _UNTRANSLATED)
    labelled = context.root.flag("show_tick_labels") and tick.flag("show_label")
    return specified(
        size=size,
        stroke_width=px(tick.read("thickness", lambda text: units.amount(text, size)) or 1),
        color=color,
        orientation="in" if tick.text("orientation") == "in" else None,
        repeat=tick.flag("force_display") or None,
        min_spacing=tick.read("tick_separation", length) or None,
        **(_labels(tick, size, color, context) if labelled else {"labels": False}),
        grid=_grid(tick, color, context) if context.root.flag("show_grid") and tick.flag("grid") else None,
    )


def _labels(tick: Settings, size: float, color: str, context: ImportContext) -> dict[str, Any]:
    units, relative = context.units, tick.flag("label_relative")
    font_size = tick.read("label_size", lambda text: units.amount(text, size)) or 12
    multiplier = tick.read("rmultiplier|label_rmultiplier" if relative else "multiplier|label_multiplier", units.bases)
    unit_size = rounded((100 if relative else 1) / abs(multiplier or 1), 12)
    label_color = tick.read("tick_label_color|label_color", context.color_table.color)
    separation = tick.read("label_separation", length)
    upright = tick.flag("label_rotated", True) and not tick.flag("label_no_rotation")
    return specified(
        labels=_whole(tick) if relative else None,
        format=tick.read("format", lambda text: _format(text, tick)) or _format("%s", tick),
        unit_size=None if unit_size == 1 else position(unit_size),
        font_size=derived_px(font_size * FONT_SCALE),
        facing=None if tick.flag("label_parallel|label_tangential") else "radial" if upright else "horizontal",
        bold=tick.read("tick_label_font|label_font", lambda name: _is_bold(name, tick)),
        label_offset=px(_summed(tick, "label_offset", size, context)),
        label_color=None if label_color == color else label_color,
        skip_labels=[end for end in ("first", "last") if tick.flag(f"skip_{end}_label")],
        min_label_spacing=derived_px(separation + font_size * CAPITALS) if separation else None,
    )


def _format(template: str, tick: Settings) -> str:
    def plain(text: str | None) -> str:
        return (text or "").replace("%%", "%").replace("%", "%%")

    if (fixed := Settings(tick.blocks[:1], tick.remarks).text("label")) is not None:
        return plain(fixed)
    match = re.fullmatch(r"(.*?)%([-+ 0]*)(\d{0,2}(?:\.\d{0,2})?)l?([dfegsiu])(.*)", template)
    if not match:
        raise UntranslatableError(f"'{template}' is not a format for a number", hint="write it as %d or %.1f")
    before, flags, digits, kind, after = match.groups()
    if tick.entries("thousands_sep|thousands_separator"):
        flags += ","
    directive = f"%{flags}{digits}{'d' if kind in 'iu' else kind}"
    return plain(tick.text("prefix")) + plain(before) + directive + plain(after) + plain(tick.text("suffix"))


def _grid(tick: Settings, color: str, context: ImportContext) -> dict[str, Any]:
    settings = Settings((*tick.blocks, *context.root.blocks), tick.remarks)
    r0, r1 = (settings.read(key, context.units.at) or Radius(0, 0) for key in ("grid_start", "grid_end"))
    return {
        "r0": context.units.written(r0),
        "r1": context.units.written(r1),
        "color": settings.read("grid_color", context.color_table.color) or color,
        "stroke_width": settings.read("grid_thickness", length) or 1,
    }


def _is_bold(font: str, tick: Settings) -> bool | None:
    face = font_style(font)
    if "italic" in face:
        tick.remarks.warn("tick labels cannot be italic, so they are upright", tick.place("tick_label_font|label_font"))
    return face.get("bold")
