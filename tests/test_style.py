import numpy as np
import pytest

from circspec.diagnostics import BadValueError
from circspec.ir import Glyphs
from circspec.style.colors import ColorNames
from circspec.style.metrics import split_italics, text_width, wrap
from tests.support import PLAIN, colors

VALUES = "cA 0 10 -2\ncA 10 20 0\ncA 20 30 1\ncA 30 40 4\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    {
        "Red": "#ff0000",
        "#f008": "#ff000088",
        "#12AB34": "#12ab34",
        "rgb(1, 2, 3)": "#010203",
        "rgba(255 0 0 / 50%)": "#ff000080",
        "hsl(120, 100%, 50%)": "#00ff00",
        "1,2,3": "#010203",
        "(1,2,3)": "#010203",
        "[1,2,3,0.4]": "#01020366",
        "vdred": "#cb181d",
        "chr7": "#ffcccc",
        "chrX": "#999999",
        "gpos50": "#c8c8c8",
        "spectral-9-div-3": "#fdae61",
        "black_a3": "#00000080",
        "hue120": "#00ff00",
        "none": "#00000000",
    }.items(),
)
def test_colours(text, expected):
    assert colors(ColorNames().parse(text)) == [expected]


@pytest.mark.parametrize("text", ["300,0,0", "1,2", "#12", "spectral-9-div-10", "red_a9", "", "1..2,3,4"])
def test_what_is_no_colour(text):
    with pytest.raises(BadValueError):
        ColorNames().parse(text)


def test_own_names_win_and_circos_names_win_under_its_theme():
    assert colors(ColorNames(circos_first=True).parse("red")) == ["#fb6a4a"]
    assert colors(ColorNames({"red": "gain", "Gain": "red_a3"}).parse("red")) == ["#ff000080"]
    assert ColorNames({"a": "b", "b": "a"}).find("a") is None


def test_precedence_runs_from_the_layer_to_the_top_level_rules(draw):
    built = draw.plain(
        """
        tracks:
          - type: scatter
            data: a.txt
            color: "#000001"
            rules: [{when: value >= 3, set: {color: "#000003"}}]
        rules: [{when: value >= 4, set: {color: "#000004"}}]
        """,
        a_txt="cA 1 1 1\n" + "".join(f"cA {n} {n} {n} color=(0,0,2)\n" for n in (2, 3, 4)),
    )
    assert colors(built.marks().style.fill) == ["#000001", "#000002", "#000003", "#000004"]


def test_later_rules_win_unless_an_earlier_one_stops(draw):
    rules = """[{when: value < 0, set: {color: red}, stop: true}, {set: {color: blue, size: 9}},
               {when: value > 0, set: {value: value * 10}}, {when: value > 20, set: {color: lime, z: -1}}]"""
    built = draw(f"{PLAIN}tracks: [{{type: scatter, data: a.txt, size: 2, rules: {rules}}}]", a_txt=VALUES)
    assert colors(built.marks().style.fill) == ["#00ff00", "#ff0000", "#0000ff", "#0000ff"]
    assert built.marks().size.tolist() == [9, 2, 9, 9]
    assert built.layout["tracks"][0]["max"] == 40


def test_row_options_in_circos_names(draw):
    text = (
        "cA 1 1 1 glyph=square,glyph_size=8p,stroke_color=[0,0,9],stroke_thickness=2,id=x\ncA 2 2 2 show=no\ncA 3 3 3\n"
    )
    built = draw.plain("tracks: [{type: scatter, data: a.txt, size: 3, filter: 'id != \"y\"'}]", a_txt=text)
    marks = built.marks(kind=Glyphs)
    assert (marks.shape.tolist(), marks.size.tolist()) == ([1, 0], [8, 3])
    assert (colors(marks.style.stroke)[0], marks.style.stroke_width[0]) == ("#000009", 2)
    assert built.account() == (3, 2, {"hidden_by_rule": 1})


def test_beside_a_fill_color_circos_color_is_the_outline(draw):
    built = draw.plain(
        "tracks: [{type: tile, data: a.txt}]", a_txt="cA 1 9 fill_color=red,color=blue\ncA 11 19 color=lime\n"
    )
    assert colors(built.marks().style.fill) == ["#ff0000", "#00ff00"]
    assert colors(built.marks().style.stroke) == ["#0000ff", "#00000000"]


def test_a_bad_row_option_is_an_error_at_its_line(draw):
    fault = draw.fault(f"{PLAIN}tracks: [{{type: tile, data: a.txt}}]", a_txt="cA 1 2\ncA 3 4 z=1,color=bleu\n")
    assert (fault.place.line, fault.place.column, fault.hint) == (2, 12, "did you mean 'blue'?")


def test_a_top_level_rule_skips_layers_without_its_columns(draw):
    layers = """
        tracks: [{type: scatter, data: a.txt, color: blue}]
        links: [{data: b.txt, color: blue}]
        rules: [{when: intra, set: {color: red}}, {when: nothing > 1, set: {color: lime}}]
    """
    built = draw.plain(layers, a_txt=VALUES, b_txt="cA 1 2 cA 5 6\n")
    assert (colors(built.marks().style.fill), colors(built.links().style.stroke >> 8 << 8 | 255)) == (
        ["#0000ff"],
        ["#ff0000"],
    )
    assert [warning.code for warning in built.said()] == ["unused_rule"]


@pytest.mark.parametrize(
    ("color", "expected"),
    [
        ("{range: [black, white], domain: [0, 4]}", ["#000000", "#000000", "#3f3f3f", "#ffffff"]),
        ("{range: [blue, white, red], domain: [-2, 4], mid: 0}", ["#0000ff", "#ffffff", "#ffbfbf", "#ff0000"]),
        ("{scale: threshold, domain: [0, 2], range: [red, lime, blue]}", ["#ff0000", "#00ff00", "#00ff00", "#0000ff"]),
        ("{field: value > 0, range: {true: red}, missing: blue}", ["#0000ff", "#0000ff", "#ff0000", "#ff0000"]),
        ('{expr: \'"red" if value > 0 else "blue"\'}', ["#0000ff", "#0000ff", "#ff0000", "#ff0000"]),
        ("greys-3-seq", ["#f0f0f0", "#bdbdbd", "#bdbdbd", "#636363"]),
    ],
)
def test_colour_scales(draw, color, expected):
    built = draw.plain(f"tracks: [{{type: heatmap, data: a.txt, color: {color}}}]", a_txt=VALUES)
    channels = np.array([list(bytes.fromhex(text[1:])) for text in (*colors(built.marks().style.fill), *expected)])
    assert np.abs(channels[:4] - channels[4:]).max() <= 1


@pytest.mark.parametrize("color", ["{}", "RdBu_r"])
def test_a_diverging_scheme_is_centred_on_zero(draw, color):
    built = draw.plain(f"tracks: [{{type: heatmap, data: a.txt, color: {color}}}]", a_txt=VALUES)
    assert colors(built.marks().style.fill)[1] == "#f7f7f7"


def test_a_category_keeps_its_colour_whatever_the_row_order(draw):
    def by_start(text):
        marks = draw.plain("tracks: [{type: tile, data: a.txt, color: {field: name}}]", a_txt=text).marks()
        return sorted(zip(marks.a0.tolist(), colors(marks.style.fill), strict=True))

    assert by_start("cA 1 9 x\ncA 11 19 y\n") == by_start("cA 11 19 y\ncA 1 9 x\n")


def test_size_and_shape_scales(draw):
    track = "{type: scatter, data: a.txt, size: {domain: [0, 4], range: [2, 10]}, shape: {field: value > 0}}"
    marks = draw.plain(f"tracks: [{track}]", a_txt=VALUES).marks()
    assert marks.size == pytest.approx([2, 2, 4, 10], abs=0.02)
    assert marks.shape.tolist() == [0, 0, 1, 1]


def test_default_opacity_and_size_suit_the_row_count(draw):
    def defaults(count):
        built = draw.plain(
            "tracks: [{type: scatter, data: a.txt}]\nlinks: [{data: b.txt}]",
            a_txt="cA 1 2 3\n" * count,
            b_txt="cA 1 2 cB 3 4\n" * count,
        )
        return built.marks().size, built.links().style.stroke & 0xFF

    few, many = defaults(10), defaults(4000)
    assert many[0] < few[0] * 0.6
    assert many[1] < few[1] * 0.6


def test_italics_and_widths():
    assert split_italics(r"*E. coli* K-12, 2*3*4 \*x\*") == ("E. coli K-12, 2*3*4 *x*", (0, 7))
    assert wrap("*Candidatus Hepatoplasma scabrum* Ps", 12) == ["*Candidatus Hepatoplasma*", "*scabrum* Ps"]
    assert text_width("Hi0") == pytest.approx(0.722 + 0.222 + 0.556)


def test_a_category_has_one_colour_in_every_layer_and_a_colour_bar_is_titled_by_its_field(draw):
    built = draw(
        """
        ideograms: {sectors: [{name: a, length: 100}]}
        tracks:
          - {type: tile, name: All, data: calls.csv, color: {field: kind}}
          - {type: tile, data: calls.csv, filter: kind != "DEL", color: {field: kind}}
          - {type: tile, data: calls.csv, filter: kind != "DEL", color: {field: kind, range: [red, blue]}}
          - {type: histogram, name: -log10 P, data: calls.csv, value: p, color: {field: z}}
        """,
        calls_csv="chrom,start,end,kind,p,z\na,0,10,DEL,3,-2\na,20,30,DUP,5,1\na,40,50,INV,8,2\n",
    )
    everything, some, own = (colors(built.marks(f"track{at}").style.fill) for at in (1, 2, 3))
    assert (some, own) == (everything[1:], ["#ff0000", "#0000ff"])
    legend = built.texts("legend")
    assert (legend.count("DEL"), legend.count("DUP"), "z" in legend, "-log10 P" in legend) == (1, 2, True, False)
