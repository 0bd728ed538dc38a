"""Writes a batch of texts as content. Each different text is shaped once."""

from typing import NamedTuple

import numpy as np

from circspec.backends.pdf.fonts import EmbeddedFont
from circspec.backends.pdf.inks import Inks
from circspec.backends.pdf.objects import UNITS_PER_PX, Objects, text_string
from circspec.backends.typesetting.font_choice import FontChoice
from circspec.backends.typesetting.font_files import FontFile
from circspec.backends.typesetting.shaping import Run, Shaper
from circspec.common.arrays import Floats
from circspec.ir import Texts


class SetLine(NamedTuple):
    """A line of text at the font size 1."""

    operators: str
    width: float


class TextWriter:
    def __init__(self, objects: Objects, inks: Inks, choice: FontChoice) -> None:
        self._objects, self._inks, self._shaper = objects, inks, Shaper(choice)
        self._fonts: dict[tuple[FontFile, bool], EmbeddedFont] = {}
        self._lines: dict[tuple[str, bool, tuple[int, ...]], SetLine] = {}

    def content(self, batch: Texts) -> bytes:
        count, style, lines = len(batch), batch.style, self._set(batch)
        size, turn = np.broadcast_to(batch.size, count), np.radians(batch.rotation)
        cosine, sine = size * np.cos(turn), size * np.sin(turn)
        before = np.array([line.width for line in lines]) * batch.anchor / 2
        matrices = np.column_stack([cosine, sine, sine, -cosine, batch.x - before * cosine, batch.y - before * sine])
        paints = (np.broadcast_to(own, count).tolist() for own in (style.fill, style.stroke, style.stroke_width))
        parts, last = ["q BT"], None
        for line, matrix, *paint in zip(lines, (matrices * UNITS_PER_PX).tolist(), *paints, strict=True):
            if paint != last:
                parts.append(self._paint(*(last := paint)))
            parts.append("{:.2f} {:.2f} {:.2f} {:.2f} {:.0f} {:.0f} Tm ".format(*matrix) + line.operators)
        return "\n".join([*parts, "ET Q\n"]).encode()

    def widths(self, batch: Texts) -> Floats:
        """Returns each text's width in font sizes."""
        return np.array([line.width for line in self._set(batch)])

    def embed_fonts(self) -> None:
        for font in self._fonts.values():
            font.embed()

    def _paint(self, fill: int, stroke: int, width: float) -> str:
        filling = self._inks.setting(fill, stroking=False)
        if not (stroke & 0xFF and width > 0):
            return f"{filling} 0 Tr"
        return f"{filling} {self._inks.setting(stroke, stroking=True)} {round(width * UNITS_PER_PX)} w 2 Tr"

    def _set(self, batch: Texts) -> list[SetLine]:
        italics = [()] * len(batch) if batch.italics is None else map(tuple, batch.italics)
        keys = [(text or "", batch.bold, offsets) for text, offsets in zip(batch.text, italics, strict=True)]
        for key in keys:
            if key not in self._lines:
                runs = self._shaper.shape(*key)
                width = sum(glyph.advance for run in runs for glyph in run.glyphs)
                self._lines[key] = SetLine(" ".join(map(self._operators, runs)), width)
        return [self._lines[key] for key in keys]

    def _operators(self, run: Run) -> str:
        if (run.file, run.bold) not in self._fonts:
            self._fonts[run.file, run.bold] = EmbeddedFont(run.file, run.bold, self._objects)
        font = self._fonts[run.file, run.bold]
        parts = []
        for glyph in run.glyphs:
            # A number in the array moves the next glyph to the left.
            before, after = round(-1000 * glyph.dx), font.width(glyph.id) - round(1000 * (glyph.advance - glyph.dx))
            own = f"{before or ''}<{font.code(glyph):04x}>{f'{after} ' if after else ''}"
            parts.append(f"]TJ {glyph.dy:.3f} Ts[{own}]TJ 0 Ts[" if glyph.dy else own)
        shown = f"{font.name} 1 Tf[{''.join(parts).replace('><', '')}]TJ"
        if all(glyph.text for glyph in run.glyphs):
            return shown
        # Where several glyphs make one syllable, a viewer cannot tell the text from them.
        return f"/Span<</ActualText{text_string(run.text)}>>BDC {shown} EMC"
