"""Chooses a font for each character: from `figure.font`, else the built-in font, else any that has it."""

from circspec.backends.typesetting.font_files import FontFile, built_in, installed
from circspec.diagnostics import Log, listing

# Arimo has the same widths as these, so it takes their place without a note.
_LIKE_THE_BUILT_IN = ("arial", "helvetica", "liberation sans")
_BUILT_IN = ("sans-serif", "arimo")
_SERIF = ("times new roman", "times", "liberation serif", "tinos", "nimbus roman", "noto serif", "dejavu serif")
_MONOSPACE = ("courier new", "courier", "liberation mono", "cousine", "nimbus mono ps", "dejavu sans mono")
_STAND_INS = {"serif": _SERIF, "monospace": _MONOSPACE}
_STAND_INS |= {name: (name, *_SERIF[:5]) for name in _SERIF[:2]}
_STAND_INS |= {name: (name, *_MONOSPACE[:5]) for name in _MONOSPACE[:2]}


class FontChoice:
    """The fonts of one figure. This computer's fonts are read only if the built-in one is not enough."""

    def __init__(self, wanted: str | None) -> None:
        self._names = [name for part in (wanted or "").split(",") if (name := part.strip(" \"'"))]
        self._families = []
        for name in map(str.lower, self._names):
            family = [] if name in _BUILT_IN else _find_family(name)
            self._families += [family] if family else []
            if name in _BUILT_IN or (name in _LIKE_THE_BUILT_IN and not family):
                self._families.append([built_in(False), built_in(True)])
        self._chosen: dict[tuple[str, bool, bool], FontFile] = {}
        self._stacks: dict[tuple[bool, bool], list[FontFile]] = {}
        self._foreign: set[str] = set()

    def font_for(self, character: str, bold: bool, italic: bool) -> FontFile:
        key = character, bold, italic
        if key not in self._chosen:
            self._chosen[key] = self._choose(*key)
        return self._chosen[key]

    def report(self, log: Log) -> None:
        """Says which fonts and characters were not found."""
        if self._names and not self._families:
            message = f"this computer does not have the font {listing(self._names)}, so the built-in Arimo is used"
            log.note("font_not_found", message, hint="install the font, or change `font` in `figure`")
        if foreign := listing(sorted(self._foreign)) if self._foreign else "":
            message = f"the built-in font does not have {foreign}, so this computer's fonts are used for them"
            log.note("system_font", message, hint="if they appear as boxes, install a font that has them, such as Noto")

    def _choose(self, character: str, bold: bool, italic: bool) -> FontFile:
        if (bold, italic) not in self._stacks:
            nearest = (min(family, key=lambda font: font.distance(bold, italic)) for family in self._families)
            self._stacks[bold, italic] = [*nearest, built_in(italic)]
        stack = self._stacks[bold, italic]
        if found := next((font for font in stack if font.has(character)), None):
            return found
        self._foreign.add(character)
        others = [font for font in installed() if font.has(character)]
        # A sans-serif font goes best with Arimo.
        return min(others, key=lambda font: (font.distance(bold, italic), not _is_sans(font)), default=stack[-1])


def _is_sans(font: FontFile) -> bool:
    return any("sans" in name and "mono" not in name for name in font.families)


def _find_family(name: str) -> list[FontFile]:
    for candidate in _STAND_INS.get(name, (name,)):
        if family := [font for font in installed() if candidate in font.families]:
            return family
    return []
