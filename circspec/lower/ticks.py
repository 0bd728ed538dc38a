"""The position axis: ticks at round steps that follow each zoom, and their labels."""

import math
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from circspec.arrays import Floats
from circspec.diagnostics import BadValueError
from circspec.ir import NO_COLOR, Batch, Style
from circspec.lower.frame import HAIRLINE, Frame, arc_px
from circspec.lower.geometry import spokes
from circspec.lower.lettering import Words, around
from circspec.scales import multiples, round_step
from circspec.spec.ideograms import Arrangement, Ticks
from circspec.spec.values import BASES_PER_UNIT, number_text, pixels, position
from circspec.style.metrics import BOX_HEIGHT, text_width

MAX_TICKS = 100_000
_NARROWEST = 10.0  # px: a shorter part of the axis gets no automatic ticks
_CLOSEST_MINOR = 2.2  # px
_LABEL_GAP = 1.5  # px

Part = tuple[int, float, float]  # a stretch, and a start and end on it
Tick = tuple[int, float]


@dataclass
class Ruler:
    """The ticks of a circle."""

    options: Ticks
    size: float
    font_size: float
    major: list[Tick] = field(default_factory=list)
    minor: list[Tick] = field(default_factory=list)
    labels: list[tuple[int, Tick, str]] = field(default_factory=list)  # rank first: 0 is placed before 1

    def words(self, style: Style) -> Words:
        return Words.of((text for *_, text in self.labels), self.font_size, style)

    def depth(self) -> float:
        """The px that ticks and labels take outside the ideogram."""
        if not self.labels:
            return self.size if self.major or self.minor else 0.0
        words = self.words(Style())
        facing = "radial" if self.options.facing == "horizontal" else self.options.facing
        return self.size + _LABEL_GAP + float(words.footprint(facing, words.size)[1].max())

    def draw(self, frame: Frame) -> list[Batch]:
        palette, radius = frame.look.palette, frame.radius
        color = palette.color(self.options.color, palette.theme.muted)

        def angles(ticks: list[Tick]) -> Floats:
            stretch, at = np.array(ticks, float).reshape(-1, 2).T
            return frame.axis.angle(stretch.astype(int), at)

        order = np.argsort([rank for rank, *_ in self.labels], kind="stable")
        where = angles([tick for _, tick, _ in self.labels])[order]
        labels = around(
            self.words(Style(color)).take(order), where, radius + self.size + _LABEL_GAP, self.options.facing, 1
        )
        return [
            spokes(
                angles(self.minor),
                radius,
                radius + self.size * 0.55,
                Style(NO_COLOR, color, HAIRLINE * frame.look.unit),
            ),
            spokes(angles(self.major), radius, radius + self.size, Style(NO_COLOR, color, 0.6 * frame.look.unit)),
            labels.admitted(frame.placer).texts,
        ]


def make_ruler(arrangement: Arrangement, frame: Frame) -> Ruler:
    options = arrangement.ticks if isinstance(arrangement.ticks, Ticks) else Ticks()
    size = 3.5 * frame.look.unit if options.size is None else pixels(options.size)
    ruler = Ruler(options, size, frame.look.small_font if options.font_size is None else pixels(options.font_size))
    if arrangement.ticks is False or (arrangement.ticks is None and frame.axis.selection.assembly.origin == "leaves"):
        return ruler
    for px_per_position, parts in _parts_by_scale(frame, options.major is None and options.at is None).items():
        _mark(ruler, parts, px_per_position, frame)
    return ruler


def _parts_by_scale(frame: Frame, automatic: bool) -> dict[float, list[Part]]:
    axis, selection = frame.axis, frame.axis.selection
    wide = arc_px(np.abs(axis.at_end - axis.at_start), frame.radius) >= (_NARROWEST if automatic else 1)
    found: dict[float, list[Part]] = defaultdict(list)
    for stretch in np.flatnonzero(wide).tolist():
        if selection.sectors[selection.sector[stretch]].merged:
            continue
        for start, end, angle in axis.even_parts(stretch):
            scale = float(arc_px(angle, frame.radius)) / (end - start)
            # Padding makes like sectors differ a little, and they should still share a step.
            found[next((known for known in found if 0.75 < scale / known < 1.33), scale)].append((stretch, start, end))
    return found


def _mark(ruler: Ruler, parts: list[Part], scale: float, frame: Frame) -> None:
    options = ruler.options
    farthest = max(max(abs(start), abs(end)) for _, start, end in parts)
    longest = max(end - start for _, start, end in parts) * scale
    least = float(np.clip(longest / 9, 23 * frame.look.unit, 64 * frame.look.unit))
    origin = frame.axis.selection.assembly.origin
    major = round_step(least / scale) if options.major is None else position(options.major)
    if origin in ("genome", "karyotype") and options.major is None:
        major = max(major, 1)

    def room(step: float, with_unit: bool) -> float:
        """The px that the widest label takes, over the px that it has."""
        size, suffix = _unit(options, farthest, step, origin)
        widest = max(
            text_width(_label(at * step, size, suffix * with_unit)) for at in (farthest // step, farthest // step - 1)
        )
        return ((BOX_HEIGHT if options.facing == "radial" else widest + 0.6) * ruler.font_size + 1) / (step * scale)

    while options.major is None and room(major, False) > 1:
        major = round_step(major * 1.5)
    labelled = major * (1 if room(major, False) <= 1 else round_step(room(major, False)))
    minor = _minor_step(options, major, scale)
    total = (
        sum(end - start for _, start, end in parts) / min(major, minor or major) + len(ruler.major) + len(ruler.minor)
    )
    if total > MAX_TICKS:
        hint = f"the most is {MAX_TICKS:,}; try 'major: {round_step(least / scale):.15g}', or leave the steps out"
        raise BadValueError(f"these steps make {total:,.0f} ticks", hint)

    size, suffix = _unit(options, farthest, labelled if options.at is None else farthest, origin)
    unit_on_all = sum(end - start for _, start, end in parts) / labelled <= 32 and room(labelled, True) <= 0.8
    first_label = len(ruler.labels)
    for stretch, start, end in parts:
        stated = [position(at) for at in options.at or () if start <= position(at) <= end]
        majors = multiples(major, start, end) if options.at is None else stated
        if frame.axis.closed and end == frame.axis.selection.end[0]:
            majors = [at for at in majors if at < end] or majors
        ruler.major += [(stretch, at) for at in majors]
        taken = set(majors)
        ruler.minor += [(stretch, at) for at in (multiples(minor, start, end) if minor else ()) if at not in taken]
        named = [at for at in majors if options.at or abs(at / labelled - round(at / labelled)) < 1e-6]
        if options.labels and not (named == [0] and options.at is None and end - start < 0.6 * labelled):
            for at in named:
                leads = len(ruler.labels) == first_label
                text = _label(at, size, suffix if unit_on_all or leads else "")
                ruler.labels.append((0 if leads else 2 if at == 0 else 1, (stretch, at), text))


def _minor_step(options: Ticks, major: float, scale: float) -> float | None:
    if not isinstance(options.minor, bool | None):
        return position(options.minor)
    if options.minor is False or (options.at is not None and options.minor is None):
        return None
    divisions = (4, 2) if f"{major:e}".startswith("2.0") else (5, 2) if f"{major:e}"[0] != "5" else (5,)
    return next((major / count for count in divisions if major / count * scale >= _CLOSEST_MINOR), None)


def _unit(options: Ticks, farthest: float, step: float, origin: str) -> tuple[float, str]:
    """How many positions make a unit, and what follows a number in that unit."""
    if options.unit is not None or options.unit_size is not None:
        unit = options.unit or ""
        known = {name.lower(): size for name, size in BASES_PER_UNIT.items()}
        size = position(options.unit_size) if options.unit_size else known.get(unit.lower(), 1)
        return size, unit if unit in ("", "%") else f" {unit}"
    bases = origin in ("genome", "karyotype") or (origin != "flows" and farthest >= 10_000)
    for name, size in reversed(BASES_PER_UNIT.items()):
        if (
            farthest >= size * {"Gb": 10, "Mb": 1.5, "kb": 3 if bases else 10}.get(name, math.inf)
            and step >= size / 1000
        ):
            return size, f" {name}" if bases else name[0]
    return 1, " bp" if bases else ""


def _label(at: float, size: float, suffix: str) -> str:
    return number_text(at / size).replace("-", "−") + ("" if at == 0 and suffix[:1].isalpha() else suffix)
