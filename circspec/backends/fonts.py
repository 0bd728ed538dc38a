"""Makes static subsets of the Arimo faces for SVG and HTML to embed. Many editors ignore a variable weight."""

import base64
import io
from functools import lru_cache

from fontTools import subset
from fontTools.ttLib import TTFont
from fontTools.varLib import instancer
from msgspec import Struct

from circspec.backends.typesetting.font_files import built_in
from circspec.ir import Scene, Texts

# A name of our own, so that no font on the machine is taken in its place.
FAMILY = "circspec Arimo"
_ASCII = frozenset(map(chr, range(32, 127)))


class Face(Struct, frozen=True):
    """One style of the font, with the characters that the scene needs from it."""

    bold: bool
    italic: bool
    characters: frozenset[str]

    @property
    def style(self) -> str:
        if self.bold:
            return "Bold Italic" if self.italic else "Bold"
        return "Italic" if self.italic else "Regular"


def faces(scene: Scene) -> list[Face]:
    # An embedded picture may have text of its own.
    used: dict[tuple[bool, bool], set[str]] = {(False, False): set(_ASCII)}
    for batch in (batch for group in scene.groups for batch in group.batches() if isinstance(batch, Texts)):
        for italic in (False,) if batch.italics is None else (False, True):
            used.setdefault((batch.bold, italic), set()).update("".join(batch.text))
    return [Face(*style, frozenset(characters)) for style, characters in sorted(used.items()) if characters]


def font_rules(scene: Scene) -> str:
    """Returns the CSS that embeds the faces."""
    return "\n".join(
        f'@font-face{{font-family:"{FAMILY}";font-weight:{700 if face.bold else 400};'
        f"font-style:{'italic' if face.italic else 'normal'};"
        f"src:url(data:font/woff;base64,{base64.b64encode(_static(face)).decode()})}}"
        for face in faces(scene)
    )


def _variable(italic: bool) -> TTFont:
    return TTFont(io.BytesIO(built_in(italic).path.read_bytes()), recalcTimestamp=False)


@lru_cache(maxsize=32)
def _static(face: Face) -> bytes:
    font = _variable(face.italic)
    # The copyright and licence notices stay.
    subsetter = subset.Subsetter(subset.Options(hinting=False, name_IDs=[0, 13, 14], notdef_outline=True))
    subsetter.options.drop_tables += ["STAT", "meta"]
    subsetter.populate(text="".join(sorted(face.characters)))
    subsetter.subset(font)
    instancer.instantiateVariableFont(font, {"wght": 700 if face.bold else 400}, inplace=True)
    names = {1: FAMILY, 2: face.style, 4: f"{FAMILY} {face.style}", 6: f"Arimo-{face.style.replace(' ', '')}"}
    for number, name in names.items():
        font["name"].setName(name, number, 3, 1, 0x409)
    font["head"].macStyle = face.bold | face.italic << 1
    font["OS/2"].fsSelection = font["OS/2"].fsSelection & ~0x61 | (face.italic | face.bold << 5 or 0x40)
    font.flavor = "woff"
    font.save(buffer := io.BytesIO())
    return buffer.getvalue()
