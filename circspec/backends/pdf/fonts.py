"""Embeds the glyphs that are used from one font, with the table that lets a viewer copy and search the text."""

import hashlib
import re

import uharfbuzz as hb

from circspec.backends.pdf.objects import Objects, utf16
from circspec.backends.typesetting.font_files import FontFile
from circspec.backends.typesetting.shaping import Glyph
from circspec.backends.typesetting.subset import subset_font

_ENTRIES_PER_BLOCK = 100  # the most that a CMap allows
_SYMBOLIC, _ITALIC = 4, 64
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo <</Registry (Adobe) /Ordering (UCS) /Supplement 0>> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange
<0000> <ffff>
endcodespacerange
{blocks}endcmap CMapName currentdict /CMap defineresource pop end end"""


class EmbeddedFont:
    """Gives a code to each pair of a glyph and the text that it stands for. Widths are in thousandths of the size."""

    def __init__(self, file: FontFile, bold: bool, objects: Objects) -> None:
        self._file, self._bold, self._objects = file, bold, objects
        self._font = file.font(bold)
        self._reference = objects.add()
        self._codes = {(0, ""): 0}
        self.name = objects.name("Font", self._reference)

    def code(self, glyph: Glyph) -> int:
        return self._codes.setdefault((glyph.id, glyph.text), len(self._codes))

    def width(self, glyph_id: int) -> int:
        return self._thousandths(self._font.get_glyph_h_advance(glyph_id))

    def embed(self) -> None:
        objects, glyph_ids = self._objects, [glyph_id for glyph_id, _ in self._codes]
        name = self._subset_name(glyph_ids)
        widths = " ".join(str(self.width(glyph_id)) for glyph_id in glyph_ids)
        glyphs = objects.add(
            f"<</Type/Font/Subtype/CIDFontType2/BaseFont/{name}/CIDToGIDMap/Identity/W[0[{widths}]]"
            "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>"
            f"/FontDescriptor {objects.add(self._descriptor(name, glyph_ids))}>>"
        )
        entries = f"/BaseFont/{name}/Encoding/Identity-H/DescendantFonts[{glyphs}]"
        to_unicode = objects.add_stream(self._to_unicode().encode())
        objects.fill_in(self._reference, f"<</Type/Font/Subtype/Type0{entries}/ToUnicode {to_unicode}>>")

    def _thousandths(self, units: float) -> int:
        return round(1000 * units / self._file.face.upem)

    def _subset_name(self, glyph_ids: list[int]) -> str:
        """The name of a subset starts with six letters that depend on its glyphs."""
        name = re.sub("[^A-Za-z0-9-]", "", self._file.name(hb.OTNameIdPredefined.POSTSCRIPT_NAME)) or "Font"
        if self._bold and self._file.face.has_var_data:
            name = f"{name.partition('-')[0]}-Bold{'Italic' if 'Italic' in name else ''}"
        digest = hashlib.sha256(f"{name}{glyph_ids}".encode()).digest()
        return "".join(chr(ord("A") + byte % 26) for byte in digest[:6]) + f"+{name}"

    def _descriptor(self, name: str, glyph_ids: list[int]) -> str:
        program = subset_font(self._file, self._bold, glyph_ids, name)
        extents = self._font.get_font_extents("ltr")
        ascent, descent = self._thousandths(extents.ascender), self._thousandths(extents.descender)
        capitals = self._thousandths(self._font.get_metric_position_with_fallback(hb.OTMetricsTag.CAP_HEIGHT))
        slant = round(self._font.get_style_value(hb.StyleTag.SLANT_ANGLE))
        return (
            f"<</Type/FontDescriptor/FontName/{name}/Flags {_SYMBOLIC + _ITALIC * bool(slant)}/ItalicAngle {slant}"
            f"/FontBBox[-1000 {descent} 2000 {ascent}]/Ascent {ascent}/Descent {descent}/CapHeight {capitals}/StemV 80"
            f"/FontFile2 {self._objects.add_stream(program, f'/Length1 {len(program)}')}>>"
        )

    def _to_unicode(self) -> str:
        entries = [f"<{code:04x}> <{utf16(text)}>\n" for (_, text), code in self._codes.items() if text]
        blocks = (entries[at : at + _ENTRIES_PER_BLOCK] for at in range(0, len(entries), _ENTRIES_PER_BLOCK))
        return _TO_UNICODE.format(
            blocks="".join(f"{len(own)} beginbfchar\n{''.join(own)}endbfchar\n" for own in blocks)
        )
