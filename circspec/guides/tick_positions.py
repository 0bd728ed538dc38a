"""The positions and labels of a tick set: at round steps that follow each zoom, or as specified."""

import math
import re
from collections import defaultdict

import numpy as np
from msgspec import Struct, field

from circspec.common.arrays import Bools, Ints
from circspec.common.ranges import multiples, round_step
from circspec.diagnostics import BadValueError
from circspec.genome.assembly import Origin
from circspec.genome.drafts import draft_stretches
from circspec.lower.context import DrawContext, arc_px
from circspec.spec.ideograms import Ticks
from circspec.spec.option_types import BASES_PER_UNIT, number_text, pixels, position
from circspec.style.metrics import BOX_HEIGHT, text_width

MAX_TICKS = 100_000
_NARROWEST = 10.0  # px: a shorter part of the axis gets no automatic ticks
_MANY = 8  # sectors
_MOST_LIFT = 4  # ticks that are this many times too close on the ideogram are too close on any ring
_CLOSEST_MINOR = 2.2  # px

Part = tuple[int, float, float]  # a stretch, and a start and end on it
Tick = tuple[int, float]


class TickSet(Struct):
    """The major ticks, minor ticks and labels that one entry of `ticks` gives."""

    options: Ticks
    size: float
    font_size: float
    major: list[Tick] = field(default_factory=list)
    minor: list[Tick] = field(default_factory=list)
    labels: list[tuple[int, Tick, str]] = field(default_factory=list)  # rank first: 0 is placed before 1
    is_running: bool = False  # positions count on from one sequence to the next


def make_tick_set(options: Ticks, context: DrawContext) -> TickSet:
    size = 3.5 * context.theme.unit if options.size is None else pixels(options.size)
    tick_set = TickSet(
        options, size, context.theme.small_font if options.font_size is None else pixels(options.font_size)
    )
    if options.relative:
        _mark_fractions(tick_set, context)
    else:
        is_automatic = options.major is None and options.at is None
        running = _running_stretches(options, is_automatic, context)
        for px_per_position, parts in _parts_by_scale(context, is_automatic, ~running).items():
            _mark(tick_set, parts, px_per_position, context)
    _apply_format(tick_set, context)
    for stretches in () if options.relative else _runs(running, context):
        _mark_running(tick_set, stretches, context)
        tick_set.is_running |= len(stretches) > 1
    return tick_set


def _apply_format(tick_set: TickSet, context: DrawContext) -> None:
    options = tick_set.options
    if options.labels and (options.relative or options.format is not None or options.labels is not True):
        ticks = dict.fromkeys(tick_set.major)
        tick_set.labels = [(1, tick, _formatted_label(tick, options, context)) for tick in ticks]


def _running_stretches(options: Ticks, is_automatic: bool, context: DrawContext) -> Bools:
    axis = context.axis
    is_plain = is_automatic and options.labels is True and options.sectors is None and not axis.knots
    if options.running is None and is_plain and context.theme.conventions.eases_crowding:
        return draft_stretches(axis.selection)
    return np.full(len(axis.selection.seq), bool(options.running))


def _runs(running: Bools, context: DrawContext) -> list[Ints]:
    """Returns the running stretches of each group, in drawing order."""
    selection, runs = context.axis.selection, defaultdict(list)
    for stretch in np.flatnonzero(running).tolist():
        runs[selection.assembly.sequences[selection.seq[stretch]].group].append(stretch)
    along = context.axis.direction * (context.axis.at_start + context.axis.at_end)
    return [np.array(sorted(own, key=along.__getitem__)) for own in runs.values()]


def _mark_running(tick_set: TickSet, stretches: Ints, context: DrawContext) -> None:
    """Marks the stretches as one sequence, and then gives each tick to the stretch that it falls on."""
    axis, selection = context.axis, context.axis.selection
    lengths, turns = (selection.end - selection.start)[stretches], (axis.at_end - axis.at_start)[stretches]
    reached = np.cumsum(lengths)
    whole = TickSet(tick_set.options, tick_set.size, tick_set.font_size)
    scale = float(arc_px(np.abs(turns).sum(), context.radius) / reached[-1])
    _mark(whole, [(int(stretches[0]), 0, float(reached[-1]))], scale, context)
    _apply_format(whole, context)

    def placed(tick: Tick) -> Tick:
        at = min(int(np.searchsorted(reached, tick[1], "right")), len(reached) - 1)
        stretch, along = int(stretches[at]), float(tick[1] - reached[at] + lengths[at])
        is_forward = turns[at] * axis.direction > 0
        return stretch, float(selection.start[stretch] + along if is_forward else selection.end[stretch] - along)

    tick_set.major += map(placed, whole.major)
    tick_set.minor += map(placed, whole.minor)
    tick_set.labels += [(rank, placed(tick), text) for rank, tick, text in whole.labels]


def _whole(stretch: int, of: str | None, context: DrawContext) -> tuple[float, float]:
    """Returns the start and the length of a stretch, or of its sequence."""
    selection = context.axis.selection
    sequence = selection.assembly.sequences[selection.seq[stretch]]
    start, end = (
        (selection.start[stretch], selection.end[stretch]) if of == "sector" else (sequence.start, sequence.end)
    )
    return float(start), float(end - start)


def _mark_fractions(tick_set: TickSet, context: DrawContext) -> None:
    options, selection = tick_set.options, context.axis.selection
    major = 0.25 if options.major is None else position(options.major)
    minor = None if isinstance(options.minor, bool | None) else position(options.minor)
    total = len(selection.seq) * (len(options.at or ()) + 1 / min(major, minor or major))
    if total > MAX_TICKS:
        raise BadValueError(
            f"these fractions make {total:,.0f} ticks", f"the limit is {MAX_TICKS:,}; use a larger step"
        )
    majors = multiples(major, 0, 1) if options.at is None else [position(at) for at in options.at]
    minors = sorted(set(multiples(minor, 0, 1) if minor else ()) - set(majors))
    for stretch in range(len(selection.seq)):
        start, length = _whole(stretch, options.relative, context)
        for ticks, fractions in ((tick_set.major, majors), (tick_set.minor, minors)):
            places = (start + fraction * length for fraction in fractions)
            ticks += [(stretch, at) for at in places if selection.start[stretch] <= at <= selection.end[stretch]]


def _formatted_label(tick: Tick, options: Ticks, context: DrawContext) -> str:
    stretch, number = tick
    if isinstance(options.labels, str):
        start, length = _whole(stretch, options.labels, context)
        number, size, suffix = 100 * (number - start) / length, position(options.unit_size or 1), "%"
    elif options.format is None or options.unit or options.unit_size:
        end = float(context.axis.selection.end.max())
        size, suffix = _unit(options, end, end, context.axis.selection.assembly.origin)
    else:
        size, suffix = 1, ""
    if options.format is None:
        return _label(float(f"{number:.4g}"), size, suffix)
    return re.sub(r"%%|%([-+ 0,]*)(\d*)(\.\d*)?([dfegs])", lambda found: _printed(found, number / size), options.format)


def _printed(directive: re.Match[str], number: float) -> str:
    if directive[0] == "%%":
        return "%"
    flags, width, precision, kind = directive.groups(default="")
    number = float(f"{number:.13g}")
    if kind in "ds":
        number, precision, kind = (math.trunc(number), ".0", "f") if kind == "d" else (number, ".15", "g")
    layout = ("+" if "+" in flags else "") + ("0" + width if "0" in flags else "") + ("," if "," in flags else "")
    return format(number, layout + (".0" if precision == "." else precision) + kind)


def _parts_by_scale(context: DrawContext, automatic: bool, wanted: Bools) -> dict[float, list[Part]]:
    axis, selection = context.axis, context.axis.selection
    wide = arc_px(np.abs(axis.at_end - axis.at_start), context.radius) >= (_NARROWEST if automatic else 1)
    found: dict[float, list[Part]] = defaultdict(list)
    for stretch in np.flatnonzero(wide & wanted).tolist():
        if selection.sectors[selection.sector[stretch]].merged:
            continue
        for start, end, angle in axis.even_parts(stretch):
            scale = float(arc_px(angle, context.radius)) / (end - start)
            if scale == 0:  # squeezed to nothing by a zoom
                continue
            # Padding makes similar sectors differ a little, but they should still have the same step.
            found[next((known for known in found if 0.75 < scale / known < 1.33), scale)].append((stretch, start, end))
    return found


def _mark(tick_set: TickSet, parts: list[Part], scale: float, context: DrawContext) -> None:
    options = tick_set.options
    farthest = max(max(abs(start), abs(end)) for _, start, end in parts)
    longest = max(end - start for _, start, end in parts) * scale
    least = float(np.clip(longest / 9, 23 * context.theme.unit, 64 * context.theme.unit))
    origin = context.axis.selection.assembly.origin
    major = round_step(least / scale) if options.major is None else position(options.major)
    if origin.counts_bases and options.major is None:
        major = max(major, 1)

    def crowding(step: float, with_unit: bool) -> float:
        """Returns the px that the widest label needs, divided by the px that it has."""
        size, suffix = _unit(options, farthest, step, origin)
        widest = max(
            text_width(_label(at * step, size, suffix if with_unit else ""))
            for at in (farthest // step, farthest // step - 1)
        )
        return ((BOX_HEIGHT if options.facing == "radial" else widest + 0.6) * tick_set.font_size + 1) / (step * scale)

    while options.major is None and crowding(major, False) > 1:
        major = round_step(major * 1.5)
    labelled = major * (1 if crowding(major, False) <= 1 else round_step(crowding(major, False)))
    lengths = np.array([end - start for _, start, end in parts])
    is_optional = options == Ticks() and len(parts) >= _MANY and context.theme.conventions.eases_crowding
    if is_optional and lengths[lengths >= labelled].sum() < lengths.sum() / 3:
        return  # most sectors would show only their zero
    minor = _minor_step(options, major, scale)
    if major * scale < pixels(options.min_spacing) / _MOST_LIFT and not options.at:
        return
    total = lengths.sum() / min(major, minor or major) + len(tick_set.major) + len(tick_set.minor)
    if total > MAX_TICKS:
        hint = f"the limit is {MAX_TICKS:,}; try 'major: {round_step(least / scale):.15g}', or remove the steps"
        raise BadValueError(f"these steps make {total:,.0f} ticks", hint)

    size, suffix = _unit(options, farthest, labelled if options.at is None else farthest, origin)
    unit_on_all = lengths.sum() / labelled <= 32 and crowding(labelled, True) <= 0.8
    first_label = len(tick_set.labels)
    for stretch, start, end in parts:
        specified = [position(at) for at in options.at or () if start <= position(at) <= end]
        majors = multiples(major, start, end) if options.at is None else specified
        if context.axis.closed and end == context.axis.selection.end[0]:
            majors = [at for at in majors if at < end] or majors
        tick_set.major += [(stretch, at) for at in majors]
        taken = set(majors)
        tick_set.minor += [(stretch, at) for at in (multiples(minor, start, end) if minor else ()) if at not in taken]
        named = [at for at in majors if options.at or abs(at / labelled - round(at / labelled)) < 1e-6]
        if options.labels and not (named == [0] and options.at is None and end - start < 0.6 * labelled):
            for at in named:
                leads = len(tick_set.labels) == first_label
                text = _label(at, size, suffix if unit_on_all or leads else "")
                tick_set.labels.append((0 if leads else 2 if at == 0 else 1, (stretch, at), text))


def _minor_step(options: Ticks, major: float, scale: float) -> float | None:
    if not isinstance(options.minor, bool | None):
        return position(options.minor)
    if options.minor is False or (options.at is not None and options.minor is None):
        return None
    divisions = (4, 2) if f"{major:e}".startswith("2.0") else (5, 2) if f"{major:e}"[0] != "5" else (5,)
    return next((major / count for count in divisions if major / count * scale >= _CLOSEST_MINOR), None)


def _unit(options: Ticks, farthest: float, step: float, origin: Origin) -> tuple[float, str]:
    """Returns the number of positions in a unit, and the suffix of a number in that unit."""
    if options.unit is not None or options.unit_size is not None:
        unit = options.unit or ""
        known = {name.lower(): size for name, size in BASES_PER_UNIT.items()}
        size = position(options.unit_size) if options.unit_size else known.get(unit.lower(), 1)
        return size, unit if unit in ("", "%") else f" {unit}"
    bases = origin.reads_as_bases(farthest)
    for name, size in reversed(BASES_PER_UNIT.items()):
        if (
            farthest >= size * {"Gb": 10, "Mb": 1.5, "kb": 3 if bases else 10}.get(name, math.inf)
            and step >= size / 1000
        ):
            return size, f" {name}" if bases else name[0]
    return 1, " bp" if bases else ""


def _label(at: float, size: float, suffix: str) -> str:
    return number_text(at / size).replace("-", "−") + ("" if at == 0 and suffix[:1].isalpha() else suffix)
