"""The choice of fonts and the order of glyphs in PDF and PNG. The installed fonts are made up."""

import io
import re

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from pypdf import PdfReader

from circspec import build
from circspec.backends.typesetting import font_files
from circspec.backends.typesetting.font_choice import FontChoice
from circspec.backends.typesetting.shaping import Shaper


def write_font(path, family, characters, weight=400):
    """A font with PostScript outlines, in which every character is one round shape."""
    pen = T2CharStringPen(600, None)
    pen.moveTo((0, 0))
    pen.curveTo((0, 900), (500, 900), (500, 0))
    pen.closePath()
    builder, names = FontBuilder(1000, isTTF=False), [".notdef", "shape"]
    builder.setupGlyphOrder(names)
    builder.setupCharacterMap(dict.fromkeys(map(ord, characters), "shape"))
    builder.setupCFF(path.stem, {}, dict.fromkeys(names, pen.getCharString()), {})
    builder.setupHorizontalMetrics(dict.fromkeys(names, (600, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": path.stem})
    builder.setupOS2(usWeightClass=weight)
    builder.save(path)


@pytest.fixture(autouse=True)
def fonts(tmp_path, monkeypatch):
    write_font(tmp_path / "Serif.otf", "Liberation Serif", "ab")
    write_font(tmp_path / "SerifBold.otf", "Liberation Serif", "ab", 700)
    write_font(tmp_path / "Han.otf", "Made Up Han", "基因")
    (tmp_path / "empty.ttf").touch()
    (tmp_path / "broken.ttf").write_text("not a font")
    monkeypatch.setattr(font_files, "_folders", lambda: [tmp_path, tmp_path / "absent"])
    font_files.installed.cache_clear()
    yield
    font_files.installed.cache_clear()


@pytest.mark.parametrize(
    ("font", "title", "embedded", "notes"),
    [
        ("serif", "ab", {"Serif", "SerifBold"}, []),
        ("Times New Roman", "ab", {"Serif", "SerifBold"}, []),
        ("Absent, 'liberation serif'", "ab c", {"Serif", "SerifBold", "Arimo-Bold"}, []),
        ("Arial", "ab", {"Arimo-Regular", "Arimo-Bold"}, []),
        ("Absent", "ab", {"Arimo-Regular", "Arimo-Bold"}, ["font_not_found"]),
        ("monospace", "ab", {"Arimo-Regular", "Arimo-Bold"}, ["font_not_found"]),
        ("sans-serif", "基因", {"Arimo-Regular", "Han"}, ["system_font"]),
    ],
)
def test_each_character_gets_the_first_font_that_has_it(font, title, embedded, notes):
    ideograms = {"sectors": [{"name": "a", "length": 1}], "ticks": False, "labels": True}
    figure = build({"figure": {"title": title, "font": font}, "ideograms": ideograms})
    pdf = figure.render("pdf")
    assert {name.decode() for name in re.findall(rb"/FontName/[A-Z]{6}\+([\w-]+)", pdf)} == embedded
    assert title in PdfReader(io.BytesIO(pdf), strict=True).pages[0].extract_text()
    assert [each.code for each in figure.diagnostics] == notes


@pytest.mark.parametrize(
    ("text", "from_the_left"),
    [("  a \t b ", "a b"), ("hg אב 12.5 גד!", "hg דג 12.5 בא!"), ("אב 38 hg", "38 בא hg"), ("", "")],
)
def test_glyphs_come_in_the_order_in_which_they_are_seen(text, from_the_left):
    runs = Shaper(FontChoice(None)).shape(text, False, ())
    assert "".join(glyph.text for run in runs for glyph in run.glyphs) == from_the_left


def test_pairs_of_letters_are_kerned():
    shaper = Shaper(FontChoice(None))
    pair, alone = (shaper.shape(text, False, ())[0].glyphs[0] for text in ("AV", "A"))
    assert pair.advance < alone.advance
