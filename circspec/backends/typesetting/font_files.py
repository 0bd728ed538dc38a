"""Finds the font files: the built-in Arimo, and those of this computer."""

import os
import sys
from collections.abc import Iterator
from functools import cache, cached_property
from importlib.resources import files
from pathlib import Path

import uharfbuzz as hb
from msgspec import Struct

_ENDINGS = (".ttf", ".otf", ".ttc", ".otc")
_OUTLINE_TABLES = {"glyf", "CFF ", "CFF2"}
_FAMILY_NAMES = (hb.OTNameIdPredefined.FONT_FAMILY, hb.OTNameIdPredefined.TYPOGRAPHIC_FAMILY)
_REGULAR, _BOLD = 400, 700


class FontFile(Struct, frozen=True, dict=True):
    """One face in a font file."""

    path: Path
    index: int = 0

    @cached_property
    def face(self) -> hb.Face:
        return hb.Face(hb.Blob.from_file_path(str(self.path)), self.index)

    @cached_property
    def families(self) -> frozenset[str]:
        """The family's names in every language, in lower case."""
        listed = (entry for entry in self.face.list_names() if entry[0] in _FAMILY_NAMES)
        return frozenset((self.face.get_name(*entry) or "").lower() for entry in listed)

    def name(self, kind: hb.OTNameIdPredefined) -> str:
        return self.face.get_name(kind) or ""

    def has(self, character: str) -> bool:
        return bool(self._default.get_nominal_glyph(ord(character)))

    def font(self, bold: bool) -> hb.Font:
        """Returns the face at the wanted weight, if it is a variable font."""
        font = hb.Font(self.face)
        font.set_variations({"wght": _BOLD if bold else _REGULAR})
        return font

    def distance(self, bold: bool, italic: bool) -> tuple[float, bool, float]:
        """How far the face is from a style. As in CSS, width counts first, then slant, then weight."""
        value = self.font(bold).get_style_value
        is_slanted = bool(value(hb.StyleTag.ITALIC) or value(hb.StyleTag.SLANT_ANGLE))
        weight = abs(value(hb.StyleTag.WEIGHT) - (_BOLD if bold else _REGULAR))
        return abs(value(hb.StyleTag.WIDTH) - 100), is_slanted != italic, weight

    @cached_property
    def _default(self) -> hb.Font:
        return hb.Font(self.face)


@cache
def built_in(italic: bool) -> FontFile:
    name = "Arimo-Italic[wght].ttf" if italic else "Arimo[wght].ttf"
    return FontFile(Path(str(files("fontpkg_arimo"))) / "files" / name)


@cache
def installed() -> tuple[FontFile, ...]:
    """Returns this computer's fonts in a fixed order, without those that have only bitmaps."""
    paths = sorted({path for folder in _folders() for path in folder.rglob("*") if path.suffix.lower() in _ENDINGS})
    return tuple(font for path in paths for font in _faces(path) if _OUTLINE_TABLES & set(font.face.table_tags))


def _faces(path: Path) -> list[FontFile]:
    try:
        return [FontFile(path, index) for index in range(FontFile(path).face.count)]
    except hb.HarfBuzzError:  # a broken link, or a file that may not be read
        return []


def _folders() -> Iterator[Path]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home fails for a user that has no home)
    yield Path(sys.prefix, "fonts")  # conda's
    if sys.platform == "win32":
        yield Path(os.environ.get("WINDIR", r"C:\Windows"), "Fonts")
        yield home / "AppData/Local/Microsoft/Windows/Fonts"
    elif sys.platform == "darwin":
        yield from (Path("/System/Library/Fonts"), Path("/Library/Fonts"), home / "Library/Fonts")
    else:
        shared = os.environ.get("XDG_DATA_DIRS", "").split(":")
        own = os.environ.get("XDG_DATA_HOME") or home / ".local/share"
        yield from (Path(folder, "fonts") for folder in ("/usr/share", "/usr/local/share", own, *shared) if folder)
        yield home / ".fonts"
