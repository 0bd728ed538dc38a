"""Derive the tables in circspec/style/: colour names and text widths.

Needs Debian's circos for the values of its colour names, and the `dev` extra.
"""

import json
import re
from importlib.resources import files
from pathlib import Path

from cmap import Color
from fontTools.ttLib import TTFont
from fontTools.varLib.instancer import instantiateVariableFont
from svgwrite.data.colors import colornames

OUT = Path(__file__).parents[1] / "circspec/style"


def circos_colors():
    stated = {}
    for name in ("colors.conf", "colors.ucsc.conf", "colors.brewer.conf"):
        text = Path("/etc/circos", name).read_text().lower()
        stated |= dict(re.findall(r"^([\w-]+)\s*=\s*(\d+,\d+,\d+|[\w-]+)\s*$", text, re.MULTILINE))
    del stated["transparent"]
    found = {}
    for name, value in stated.items():
        while value in stated:
            value = stated[value]
        if "," in value:
            found[name] = bytes(map(int, value.split(","))).hex()
    return found


def color_tables():
    named, brewer = {}, {}
    for name, value in circos_colors().items():
        if match := re.fullmatch(r"(\w+-\d+-(?:seq|div|qual))-(\d+)", name):
            brewer.setdefault(match[1], {})[int(match[2])] = value
        else:
            named[name] = value
    css = {name: Color(name).hex[1:].lower() for name in sorted({*colornames, "rebeccapurple"})}
    lists = {name: " ".join(value for _, value in sorted(steps.items())) for name, steps in brewer.items()}
    return {"css": css, "circos": named, "brewer": lists}


def widths(weight):
    """Advances in thousandths of an em, as runs of neighbouring characters. Italics have the same advances."""
    font = instantiateVariableFont(TTFont(files("fontpkg_arimo") / "files/Arimo[wght].ttf"), {"wght": weight})
    runs, previous = {}, None
    for code, glyph in sorted(font.getBestCmap().items()):
        if code - 1 != previous:
            run = runs[code] = []
        run.append(round(font["hmtx"][glyph][0] * 1000 / font["head"].unitsPerEm))
        previous = code
    return runs


(OUT / "colors.json").write_text(json.dumps(color_tables(), indent=0) + "\n")
(OUT / "widths.json").write_text(
    json.dumps({"regular": widths(400), "bold": widths(700)}, separators=(",", ":")) + "\n"
)
