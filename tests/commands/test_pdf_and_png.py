"""The PDF, and the PNG that is painted from it, look like the SVG. All data is made up."""

import io
import zlib
from importlib.resources import files
from pathlib import Path

import numpy as np
import pypdfium2
import pytest
import resvg_py
from PIL import Image
from pypdf import PdfReader

from circspec import build
from circspec.backends.pdf import write_pdf
from circspec.backends.png import write_png
from circspec.backends.svg import write_svg
from circspec.diagnostics import Log
from circspec.ir import Box, Glyphs, Gradient, Group, Paths, Polylines, Scene, Style, Wedges

ROOT = Path(__file__).parents[2]
SPECS = [*sorted(ROOT.glob("tests/golden/*.yaml")), ROOT / "specs/plasmid.yaml", ROOT / "specs/synteny.yaml"]
FONTS = [str(path) for path in (files("fontpkg_arimo") / "files").iterdir() if path.name.endswith(".ttf")]
BLUE, ORANGE = 0x0000FFFF, 0xFF8000FF


def on_white(png):
    picture = Image.open(io.BytesIO(png)).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", picture.size, "white"), picture).convert("RGB")


def by_resvg(svg, size):
    options = {"font_files": FONTS, "sans_serif_family": "Arimo", "skip_system_fonts": True, "dpi": 96}
    return on_white(resvg_py.svg_to_bytes(svg, width=size[0], height=size[1], **options)).resize(size)


def by_pdfium(pdf, size):
    with pypdfium2.PdfDocument(pdf) as document:
        return document[0].render(size[0] / document[0].get_width()).to_pil().convert("RGB").resize(size)


def difference(first, second):
    """The largest difference between two pictures, of 255, in the mean colour of 12 by 12 pixels."""
    blocks = np.asarray(first.reduce(12), int) - np.asarray(second.reduce(12), int)
    return np.abs(blocks[:-1, :-1]).max()  # the page may end inside its last pixel


def scene_of(*batches, background=0xFFFFFFFF):
    return Scene(Box.square(100), (Group("all", batches),), background)


def between(picture, r0, r1):
    """The pixels of a ring, on a page of 200 px."""
    y, x = (np.indices(picture.size) + 0.5) * 200 / picture.width - 100
    return np.asarray(picture)[(np.hypot(x, y) > r0) & (np.hypot(x, y) < r1)]


@pytest.mark.parametrize("spec", SPECS, ids=lambda path: path.stem)
def test_every_output_looks_like_the_svg(spec):
    figure = build(spec)
    png = on_white(figure.render("png", dpi=192))
    svg = by_resvg(figure.svg, png.size)
    assert difference(png, svg) < 32
    assert difference(by_pdfium(figure.render("pdf"), png.size), png) < 32


def square(style):
    return Paths("MLLLZ", np.array([[-60.0, -60, 60, -60, 60, 60, -60, 60]]), style)


def fading_to(color):
    return Gradient(*np.array([[-60.0], [0], [60], [0]]), np.array([color], np.uint32))


@pytest.mark.parametrize(
    "style",
    [
        Style(0x0000FF80, 0xFF000080, 20),
        Style(BLUE, ORANGE, 6, dash=(12, 8)),
        Style(BLUE, gradient=fading_to(ORANGE)),
        Style(0x0000FF20, gradient=fading_to(ORANGE)),
        Style(0x0000FF20, 0x008000FF, 8, gradient=fading_to(ORANGE)),
        Style(stroke=0x0000FF80, stroke_width=20, gradient=fading_to(0xFF800080)),
    ],
)
def test_paints_mix_as_in_the_svg(style):
    after = Glyphs(np.array([-70.0]), np.array([80.0]), 20.0, 1, 0.0, Style(BLUE))
    scene = scene_of(square(style), after)
    png = on_white(write_png(scene, 192, Log()))
    assert difference(png, by_resvg(write_svg(scene).decode(), png.size)) < 8


@pytest.mark.parametrize("dpi", [72, 96, 300])
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("cells", [90, 2000])
def test_touching_cells_show_no_seams(dpi, way, cells):
    edges = np.linspace(0, 360, cells + 1)
    a0, a1, r0 = np.tile(edges[:-1], 3), np.tile(edges[1:], 3), np.repeat([50.0, 63.3, 76.6], cells)
    darks = np.resize(np.array([0x000040FF, 0x000080FF, 0x0000C0FF], np.uint32), len(a0))
    wedges = Wedges(a0, a1, r0, r0 + 13.3, Style(darks)).take(np.arange(len(a0))[::way])
    red = between(on_white(write_png(scene_of(wedges), dpi, Log())), 53, 87)[:, 0]
    assert np.quantile(red, 0.99) < 4  # the first cell and the last are not neighbours in the order of painting


def test_thin_cells_of_a_heat_map_are_solid(draw):
    rows = "".join(f"a\t{at}\t{at + 1}\t1\n" for at in range(0, 100_000, 2000))
    track = "{type: heatmap, data: a.txt, r0: 0.5, r1: 0.9, color: {range: [black, black]}}"
    spec = "figure: {theme: circos, size: 200, radius: 100}\nlegend: false\n"
    spec += "ideograms: {sectors: [{name: a, length: 100000}], labels: false, ticks: false}\n"
    figure = draw(f"{spec}tracks: [{track}]", a_txt=rows).figure
    for picture in (on_white(figure.render("png", dpi=96)), by_resvg(figure.svg, (200, 200))):
        ink = 1 - between(picture, 65, 75).mean() / 255
        assert ink * 2 * np.pi * 70 / 50 > 1.3  # px in each of the 50 cells


def test_thin_translucent_lines_keep_their_ink_at_any_resolution():
    x = np.linspace(-80, 80, 40)
    lines = Paths("ML", np.column_stack([x, x * 0 - 90, x + 9, x * 0 + 90]), Style(stroke=0x80, stroke_width=0.25))
    coarse, fine = (255 - np.mean(on_white(write_png(scene_of(lines), dpi, Log()))) for dpi in (96, 600))
    assert coarse == pytest.approx(fine, rel=0.15)


@pytest.mark.parametrize("closed", [False, True])
def test_a_line_too_long_for_one_path_is_painted_whole(closed):
    angle = np.append(np.linspace(0, 359.9, 30_000), [359.9, 0])
    r = np.append(np.resize([30.0, 95.0], 30_000), [29.0, 29.0])
    style = Style(fill=0xFF) if closed else Style(stroke=0xFF, stroke_width=1)
    line = Polylines(angle, r, np.array([0, len(r)]), closed, style)
    assert between(on_white(write_png(scene_of(line), 400, Log())), 35, 45).max() < 200


def test_the_pixels_are_one_complete_zlib_stream():
    png = write_png(scene_of(square(Style(ORANGE))), 192, Log())
    assert len(zlib.decompress(png[png.index(b"IDAT") + 4 : -16])) == 400 * (1 + 4 * 400)


def test_a_transparent_background_stays_transparent():
    png = Image.open(io.BytesIO(write_png(scene_of(square(Style(0xFF000080)), background=0), 96, Log())))
    assert (png.getpixel((5, 5))[3], png.getpixel((100, 100))) == (0, pytest.approx((255, 0, 0, 128), abs=1))


def test_a_large_batch_keeps_every_element(monkeypatch):
    monkeypatch.setattr("circspec.backends.pdf.shapes._CHUNK", 7)
    x = np.linspace(-90, 90, 30)
    pdf = write_pdf(scene_of(Glyphs(x, x, 3.0, np.arange(30) % 5, 0.0, Style(0x80))), Log())
    assert PdfReader(io.BytesIO(pdf), strict=True).pages[0].get_contents().get_data().count(b"h f\n") == 30


def test_a_url_is_a_link_over_its_mark(draw):
    rows = "chrom,start,end,link\ncA,0,10,https://example.org/é?a=(b)\ncB,0,10,\n"
    figure = draw.plain("tracks: [{type: tile, data: a.csv, color: black, url: {field: link}}]", a_csv=rows).figure
    page = PdfReader(io.BytesIO(figure.render("pdf"))).pages[0]
    picture = on_white(figure.render("png", dpi=72))
    links = [link.get_object() for link in page.annotations]
    assert {link["/A"]["/URI"] for link in links} == {"https://example.org/%C3%A9?a=(b)"}
    for left, bottom, right, top in (link["/Rect"] for link in links):
        assert picture.getpixel(((left + right) / 2, picture.height - (bottom + top) / 2)) == (0, 0, 0)


@pytest.mark.parametrize(("name", "mode"), [("a.png", "RGBA"), ("a.png", "P"), ("a.jpg", "RGB"), ("a.jpg", "CMYK")])
def test_a_picture_is_embedded_the_right_way_up(draw, name, mode):
    picture = Image.new("RGB", (40, 20), "red")
    picture.paste("blue", (0, 0, 10, 10))
    picture.convert(mode).save(draw.folder / name)
    figure = draw.plain(f"tracks: [{{type: image, data: {name}, height: 0.3, opacity: 0.7}}]").figure
    png = on_white(figure.render("png", dpi=96))
    picture.save(draw.folder / "a.png")
    expected = draw.plain("tracks: [{type: image, data: a.png, height: 0.3, opacity: 0.7}]").figure
    assert difference(png, by_resvg(expected.svg, png.size)) < 40


def test_a_damaged_picture_gets_a_warning(draw):
    Image.effect_noise((40, 40), 50).save(path := draw.folder / "a.png")
    path.write_bytes(path.read_bytes()[:100] + b"IEND")
    figure = draw.plain("tracks: [{type: image, data: a.png}]").figure
    figure.render("pdf")
    assert [(each.severity, each.code) for each in figure.diagnostics] == [("warning", "bad_picture")]
