"""Inputs that users have reported against other circular plotters, with a test for each kind. All data is made up.

In PLAIN, the sectors are cA (1000) and cB (800), a position is five times its angle, and the radius is 300.
"""

import numpy as np
import polars as pl
import pytest

from circspec.ir import Polylines, Texts, Wedges
from tests.geometry.measures import assert_clean, wedges
from tests.support import PLAIN, colors

TILES = "tracks: [{type: tile, data: a.txt}]"
RING = "ideograms: {sectors: [{name: p, length: 5000, circular: true}]}\n"
BAND = "r0: 0.5, r1: 0.9"  # 150 to 270 px
GENBANK = """\
LOCUS       p   5000 bp    DNA     circular SYN 01-JAN-2020
FEATURES             Location/Qualifiers
     gene            join(4901..5000,1..200)
                     /gene="g"
//
"""


def test_a_file_with_no_known_sector_is_an_error_with_the_nearest_name(draw):
    fault = draw.fault(PLAIN + TILES, a_txt="A 100 200 g1\n")
    assert (fault.place.line, fault.place.text) == (1, "A 100 200 g1")
    assert "did you mean 'cA'?" in fault.hint


def test_a_link_with_one_end_on_no_sector_is_dropped_whole(draw):
    built = draw.plain("links: [{data: a.txt}]", a_txt="cA 1 2 cB 1 2\ncA 1 2 scaf9 1 2\ncB 5 6 cA 5 6\n")
    assert (built.account(), len(built.links())) == ((3, 2, {"unknown_sector": 1}), 2)
    assert "'scaf9'" in built.said()[0].message


@pytest.mark.parametrize(
    ("layers", "text"),
    [
        ("tracks: [{type: histogram, data: a.txt}]", "{1} 0 9 1\n{0} 0 9 2\n{2} 0 5 3\n"),
        ("links: [{type: chord, data: a.txt}]", ",{0},{1},{2}\n{0},0,5,7\n{1},4,0,9\n{2},8,6,0\n"),
    ],
)
def test_names_that_are_numbers_give_the_same_figure(draw, layers, text):
    numbers, letters = (
        draw(f"ideograms: {{labels: false}}\n{layers}", a_txt=text.format(*names)) for names in ("123", "abc")
    )
    assert (numbers.figure.svg, numbers.said()) == (letters.figure.svg, [])


@pytest.mark.parametrize(
    ("text", "start", "end"),
    [
        ("p 4800 150 g", 4800, 5150),
        ("p 4800 5150 g", 4800, 5150),
        (GENBANK, 4900, 5200),
        ("##gff-version 3\np\t.\tgene\t4901\t5200\t.\t+\t.\tName=g\n", 4900, 5200),
    ],
    ids=["backwards", "past the end", "genbank", "gff3"],
)
def test_a_feature_over_the_origin_is_one_short_arc_and_on_a_linear_sector_a_message_says_why_not(
    draw, text, start, end
):
    built = draw(RING + "tracks: [{type: tile, data: a.txt}, {type: text, data: a.txt}]", a_txt=text)
    assert [*built.marks().a0, *built.marks().a1] == pytest.approx([start * 0.072, end * 0.072])
    assert built.marks("track2", Polylines).angle[0] % 360 == pytest.approx((start + end) * 0.036 % 360)
    assert built.said() == []
    (warning,) = draw(RING.replace("true", "false") + TILES).said()
    assert "is not circular" in warning.message or "beyond the sector's end" in warning.message
    assert "circular: true" in warning.hint


@pytest.mark.parametrize("kind", ["tile", "highlight", "histogram", "heatmap"])
def test_one_base_of_a_long_chromosome_is_visible(draw, kind):
    spec = f"ideograms: {{sectors: [{{name: a, length: 200000000}}]}}\ntracks: [{{type: {kind}, data: a.txt}}]"
    marks = draw(spec, a_txt="a 0 1 5\na 150000000 150000100 5\n").marks()
    assert np.radians(marks.a1 - marks.a0) * marks.r1 == pytest.approx(0.9, abs=0.15)
    assert marks.a0[0] == pytest.approx(0)


def test_a_line_is_sorted_within_each_sector_and_follows_the_circle(draw):
    text = "cB 0 0 0\ncA 900 900 4\ncA 0 0 0\ncB 5 5 0\n"
    line = draw.plain(f"tracks: [{{type: line, data: a.txt, {BAND}, min: 0, max: 4}}]", a_txt=text).marks()
    first = slice(0, line.offsets[1])
    assert (len(line), np.diff(line.angle[first]).max() < 1.6) == (2, True)
    assert line.r[first] == pytest.approx(150 + line.angle[first] / 180 * 120)


def test_unsorted_labels_keep_their_colours_and_their_words(draw):
    text = "cB\t5\t6\tlast *one*\tcolor=red\ncA\t5\t6\t007\tcolor=blue\n"
    built = draw.plain("tracks: [{type: text, data: a.txt}]", a_txt=text)
    texts = built.marks(kind=Texts)
    assert dict(zip(texts.text, colors(texts.style.fill), strict=True)) == {"007": "#0000ff", "last *one*": "#ff0000"}
    assert built.marks(kind=Polylines).angle[0] == pytest.approx(1.1)


def test_every_value_the_same_is_a_flat_track_on_a_widened_range(draw):
    built = draw.plain(f"tracks: [{{type: line, data: a.txt, {BAND}}}]", a_txt="cA 0 1 0.5\ncA 9 10 0.5\n")
    assert built.marks().r == pytest.approx(210)
    assert built.layout["tracks"][0]["min"] < 0.5 < built.layout["tracks"][0]["max"]


@pytest.mark.parametrize("missing", ["NA", "NaN", ".", "", "inf"])
def test_a_missing_value_is_outside_the_range_has_the_missing_colour_and_breaks_a_line(draw, missing):
    values = (1, 2, missing, 3, 4)
    text = "".join(f"cA\t{at * 100}\t{at * 100 + 100}\t{value}\n" for at, value in enumerate(values))
    layers = "tracks: [{type: line, data: a.txt}, {type: heatmap, data: a.txt, color: {missing: lime}}]"
    built = draw.plain(layers, a_txt=text)
    assert (built.layout["tracks"][0]["min"], built.layout["tracks"][0]["max"]) == (1, 4)
    assert len(built.marks()) == 2
    assert colors(built.marks("track2").style.fill)[2] == "#00ff00"
    assert [built.account(0), built.account(1)] == [(5, 4, {"missing_value": 1}), (5, 5, {})]


def test_bars_grow_from_zero_both_ways_and_zero_on_a_log_scale_is_a_counted_warning(draw):
    built = draw.plain(
        f"tracks: [{{type: histogram, data: a.txt, {BAND}, min: -1, max: 3}}]", a_txt="cA 0 50 2\ncA 50 100 -1\n"
    )
    assert wedges(built.marks()) == [[0, 10, 180, 240], [10, 20, 150, 180]]
    built = draw.plain("tracks: [{type: scatter, data: a.txt, scale: log}]", a_txt="cA 1 2 10\ncA 3 4 0\ncA 5 6 1000\n")
    assert built.account() == (3, 2, {"not_positive": 1})
    assert built.said()[0].place.line == 2


def test_lengths_of_billions_give_an_ordinary_figure(draw):
    built = draw(
        "ideograms: {karyotype: k.sizes, gap: 0}\ntracks: [{type: tile, data: a.bed}]\nlinks: [{data: b.txt}]",
        k_sizes="a\t2600000000\nb\t2600000000\n",
        a_bed="b\t1300000000\t2600000000\n",
        b_txt="a 2500000000 2600000000 b 0 100\n",
    )
    assert [*built.marks().a0, *built.marks().a1] == pytest.approx([270, 360])
    assert (built.account(1), built.said()) == ((1, 1, {}), [])
    assert_clean(built)


def test_float_noise_at_a_sector_end_is_no_overrun(draw):
    built = draw(
        "ideograms: {sectors: [{name: a, length: 0.3}]}\nlinks: [{data: a.txt}]",
        a_txt="a 0 0.1 a 0.30000000000000004 0.30000000000000004\n",
    )
    assert (built.account(), built.said()) == ((1, 1, {}), [])


def test_a_gff_that_declares_only_its_first_length_gets_a_warning_for_the_others(draw):
    features = "one\t.\tgene\t101\t200\t.\t+\t.\tID=a\ntwo\t.\tgene\t1\t700\t.\t+\t.\tID=b\n"
    text = f"##gff-version 3\n##sequence-region one 1 5000\n{features}"
    built = draw("ideograms: {karyotype: a.gff3}\ntracks: [{type: tile, data: a.gff3}]", a_gff3=text)
    assert [(each["name"], each["end"]) for each in built.layout["sectors"]] == [("one", 5000), ("two", 700)]
    (warning,) = built.said()
    assert (warning.code, warning.message.endswith(": two"), built.account()) == ("guessed_length", True, (2, 2, {}))


def test_forward_alignments_are_flat_ribbons_and_only_inversions_twist(draw):
    text = "".join(f"cB\t800\t0\t100\t{strand}\tcA\t1000\t0\t100\t100\t100\t60\n" for strand in "+-")
    ribbons = draw.plain("links: [{data: a.paf, ribbon: true}]", a_paf=text).links().numbers
    # These are the angles at which a ribbon's outline enters and leaves its second end.
    assert (ribbons[:, 12] > ribbons[:, 13]).tolist() == [False, True]


def test_a_link_beyond_its_sectors_end_is_counted_with_its_position_and_the_length(draw):
    built = draw.plain("links: [{data: a.txt}]", a_txt="cA 1 2 cB 1 2\ncA 1 2 cB 900 910\n")
    assert built.account() == (2, 1, {"out_of_range": 1})
    assert "cB:900-910 goes beyond the sector's end at 800" in built.said()[0].message


@pytest.mark.parametrize("count", [600, 20_000])
def test_many_contigs_give_a_clean_figure_and_a_hint(draw, count):
    sizes = "".join(f"contig_{at}\t{int(2e6 / (at + 3) ** 0.7)}\n" for at in range(count))
    built = draw("ideograms: {karyotype: a.sizes}", a_sizes=sizes)
    assert_clean(built)
    assert built.texts("names")[0] == "contig_0"
    assert sum(sector["gap_after"] for sector in built.layout["sectors"]) <= 90.01
    assert "min_length" in built.said("note")[0].hint
    assert len(built.texts("names")) < count


@pytest.mark.parametrize(
    ("layers", "count", "columns"),
    [
        ("tracks: [{type: highlight, data: a.txt}]", 34_000, ["chrom", "start", "end"]),
        ("links: [{data: a.txt}]", 750_000, ["chrom", "start", "end", "chrom2", "start2", "end2"]),
        ("tracks: [{type: scatter, data: a.txt}]", 4_000_000, ["chrom", "start", "end", "value"]),
    ],
    ids=["highlights", "links", "points"],
)
def test_ordinary_large_data_meets_no_cap(draw, layers, count, columns):
    # The rows lie on few spots, so that the figure is small and the test is quick.
    start, other = pl.int_range(count) % 97 * 10, pl.int_range(count) % 7 * 100
    ends = {"start": start, "end": start + 1, "start2": other, "end2": other + 1}
    rows = pl.select(chrom=pl.lit("cA"), chrom2=pl.lit("cB"), value=other, **ends)
    rows.select(columns).write_csv(draw.folder / "a.txt", separator="\t", include_header=False)
    built = draw.plain(layers)
    assert (built.account(), built.said()) == ((count, count, {}), [])
    assert built.figure.svg.rstrip().endswith("</svg>")


def test_a_karyotype_of_bands_alone_takes_its_lengths_from_them(draw):
    built = draw("ideograms: {karyotype: k.txt, gap: 0}", k_txt="band a p p 0 90 gpos100\nband a q q 90 360 gneg\n")
    assert built.layout["sectors"][0]["end"] == 360
    assert [(batch.a0[0], batch.a1[0]) for batch in built.batches("ideograms", Wedges)][1] == (0, 90)


def test_tracks_that_need_more_radius_than_there_is_give_an_error_with_each_share(draw):
    tracks = "{type: tile, data: a.txt, id: big, height: 0.6}, {type: tile, data: a.txt, id: bigger, height: 0.7}"
    fault = draw.fault(f"{PLAIN}tracks: [{tracks}]", a_txt="cA 5 6\n")
    assert "big: 0.6" in fault.message
    assert "bigger: 0.7" in fault.message


def test_the_canvas_fits_long_names(draw):
    sectors = ", ".join(f"{{name: {'W' * 38}{at:02}, length: 9}}" for at in range(12))
    built = draw(f"ideograms: {{sectors: [{sectors}]}}")
    assert len(built.texts("names")) == 12
    assert_clean(built)
