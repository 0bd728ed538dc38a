"""PNG, PDF and embedded fonts."""

import base64
import io
import re

import numpy as np
import pytest
from fontTools.ttLib import TTFont
from PIL import Image
from pypdf import PdfReader

from circspec import CircspecError, build

TITLED = {"figure": {"title": "Bold *slanted*", "center": "Plain *Bacillus* é"}, "ideograms": {"genome": "ce11"}}


def test_a_png_has_the_size_and_records_the_dpi():
    picture = Image.open(io.BytesIO(build({"ideograms": {"genome": "ce11"}}).render("png", dpi=127)))
    assert (picture.size, picture.info["dpi"]) == ((900, 900), pytest.approx((127, 127)))


def test_bold_and_italic_are_drawn_as_such_without_the_machines_fonts():
    def ink(**labels):
        ideograms = {"sectors": [{"name": "a", "length": 1}], "thickness": 0, "ticks": False, "labels": labels}
        png = build({"figure": {"size": 200, "font_size": 40}, "ideograms": ideograms}).render("png", dpi=96)
        return np.asarray(Image.open(io.BytesIO(png)).convert("L")) < 128

    plain, bold, italic = ink(rename={"a": "l"}), ink(rename={"a": "l"}, bold=True), ink(rename={"a": "*l*"})
    assert bold.sum() > 1.3 * plain.sum() > 0
    assert italic.any(axis=0).sum() > plain.any(axis=0).sum() + 2


def test_a_pdf_is_vector_with_its_fonts_and_text_on_a_page_of_the_figures_size():
    pdf = build(TITLED).render("pdf")
    page = PdfReader(io.BytesIO(pdf)).pages[0]
    assert float(page.mediabox.width) == pytest.approx(180 / 25.4 * 72, abs=0.01)
    assert {name.decode() for name in re.findall(rb"\+Arimo-(\w+)", pdf)} == {"Regular", "Bold", "Italic", "BoldItalic"}
    assert all(word in page.extract_text() for word in ("slanted", "Bacillus", "é"))
    assert (b"/FontFile2" in pdf, b"/Subtype /Image" in pdf) == (True, False)
    assert pdf == build(TITLED).render("pdf")


def test_an_svg_may_embed_just_the_letters_that_it_uses():
    svg = build(TITLED).render(embed_font=True).decode()
    faces = [TTFont(io.BytesIO(base64.b64decode(data))) for data in re.findall(r"base64,([^)]+)", svg)]
    assert [face["OS/2"].usWeightClass for face in faces] == [400, 400, 700, 700]
    assert set(map(chr, faces[2].getBestCmap())) == set("Bold slanted")
    assert "font-family=\"'circspec Arimo', Arial" in svg


def test_a_script_that_the_font_lacks_is_noted():
    figure = build({"figure": {"title": "基因"}, "ideograms": {"genome": "ce11"}})
    figure.render("png", dpi=20)
    assert [(each.code, "基" in each.message) for each in figure.diagnostics] == [("system_font", True)]


def test_a_png_of_too_many_pixels_is_refused():
    with pytest.raises(CircspecError, match="lower the dpi to 2231"):
        build({"ideograms": {"genome": "ce11"}}).render("png", dpi=100_000)


def test_titles_tooltips_and_urls_in_the_svg(draw):
    track = "{type: scatter, name: Genes, data: a.csv, tooltip: {field: note}, url: {field: link}}"
    text = "chrom,start,end,value,note,link\nc,1,2,1,A & B,https://example.org/?a&b\nc,3,4,2,,\n"
    root = draw(f"figure: {{title: '*E. coli*'}}\ntracks: [{track}]", a_csv=text).xml
    assert (root[0].text, "scatter (Genes)" in root[1].text) == ("E. coli", True)
    (link,) = root.iter("{*}a")
    assert (link.values(), link[0][0].text) == (["https://example.org/?a&b"], "A & B")
