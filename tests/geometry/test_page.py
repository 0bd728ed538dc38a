"""The size of the page, the place of the legend, annotations, and drafts. All the data is made up."""

from pathlib import Path

import numpy as np
import pytest

from circspec.compiler.build import Build
from circspec.genome.drafts import short_names
from circspec.ir import Paths, Texts, Wedges
from circspec.lower.text import corners
from tests.geometry.measures import assert_clean
from tests.support import SVG, Built, colors, polar

SPECS = Path(__file__).parents[2] / "specs"
MM = 96 / 25.4
KINDS = "chrom,start,end,kind\n" + "".join(f"chr{at},0,9000000,A kind of thing {at}\n" for at in range(1, 13))
LEGEND = "ideograms: {genome: hg38}\ntracks: [{type: tile, data: a.csv, color: {field: kind}}]\n"


def assert_all_on_page(built):
    page = built.scene.page
    for batch, origin in (pair for group in built.scene.groups for pair in group.placed_batches()):
        if isinstance(batch, Texts) and len(batch):
            points = corners(batch).reshape(-1, 2) + origin
            assert (points >= (page.left, page.top)).all()
            assert (points <= (page.right, page.bottom)).all()
            assert np.min(batch.size) >= 5 * 96 / 72 - 0.01


@pytest.mark.parametrize("name", ["cancer", "cohort", "bacterium", "half", "nested", "synteny", "tree"])
def test_the_gallery_fits_one_column_with_text_of_5_pt(name):
    built = Built(Build(SPECS / f"{name}.yaml", {"figure.width": "85mm"}))
    assert (built.scene.page.width, built.said()) == (pytest.approx(85 * MM), [])
    assert_all_on_page(built)


@pytest.mark.parametrize("position", ["null", "right", "left", "top", "bottom", "top-left", "bottom-right", "center"])
def test_the_default_page_is_at_most_180_mm_wide(draw, position):
    built = draw(LEGEND + f"legend: {{position: {position}}}".replace("position: null", ""), a_csv=KINDS)
    assert 170 * MM < built.scene.page.width <= 180 * MM + 0.01
    assert_all_on_page(built)
    assert_clean(built)


@pytest.mark.parametrize(("width", "height", "side"), [(150, 80, 0), (80, 150, 1)])
def test_the_legend_takes_the_room_that_the_circle_cannot_use(draw, width, height, side):
    built = draw(LEGEND + f"figure: {{width: {width}mm, height: {height}mm}}", a_csv=KINDS)
    page, radius = built.scene.page, built.layout["figure"]["radius"]
    assert (page.width / MM, page.height / MM) == pytest.approx((width, height))
    assert radius > 32 * MM
    assert min((batch.x, batch.y)[side].min() for batch in built.batches("legend", Texts)) > radius


def test_a_height_alone_holds_the_title(draw):
    built = draw(LEGEND + "figure: {height: 70mm, title: A title}", a_csv=KINDS)
    assert built.scene.page.height == pytest.approx(70 * MM)
    assert_all_on_page(built)


def test_a_part_of_a_circle_grows_to_the_width(draw):
    built = draw("figure: {width: 100mm}\nideograms: {genome: hg38, show: chr1, span: 90}")
    assert built.layout["figure"]["radius"] > 80 * MM


def test_a_size_gives_way_to_the_width_and_a_radius_does_not(draw):
    alone, padded, shrunk, small = (
        draw(f"figure: {{size: 100mm, {keys}}}\nideograms: {{genome: hg38}}")
        for keys in ("", "width: 120mm", "width: 90mm", "width: 90mm, radius: 40mm")
    )
    assert padded.layout["figure"]["radius"] == alone.layout["figure"]["radius"]
    assert padded.layout["figure"]["center_x"] == pytest.approx(60 * MM)
    assert (shrunk.scene.page.width, shrunk.said()) == (pytest.approx(90 * MM), [])
    assert [(each.code, "100mm" in each.message) for each in small.said()] == [("page_too_large", True)]


def test_a_width_with_no_unit_gets_a_hint(draw):
    assert "did you mean 85mm" in draw.fault("figure: {width: 85}\nideograms: {genome: hg38}").hint


def test_a_function_draws_each_cell_once_however_often_the_page_is_fitted():
    cells = []
    spec = {"figure": {"width": "85mm"}, "legend": {"position": "right"}, "ideograms": {"genome": "hg38", "top": 3}}
    tile = {"type": "tile", "data": {"rows": [{"chrom": "chr1", "start": 1, "name": "a"}]}, "color": {"field": "name"}}
    Built(Build(spec | {"tracks": [tile, {"type": "panel", "draw_with": cells.append}]}))
    assert [cell.sector for cell in cells] == ["chr1", "chr2", "chr3"]


def test_ticks_that_would_show_only_zeros_are_left_out(draw):
    narrow, wide = (draw(f"figure: {{width: {width}}}\nideograms: {{genome: hg38}}") for width in ("60mm", "180mm"))
    assert (narrow.texts("ticks"), "100" in wide.texts("ticks")) == ([], True)


TRACK = "tracks: [{id: t, type: scatter, data: a.csv, r0: 0.5, r1: 0.9, min: 0, max: 10}]\n"
POINT = "chrom,start,value\ncA,450,5\n"


def test_an_arrow_ends_at_a_value_in_a_track_and_its_text_is_outside(draw):
    notes = "annotations: [{text: Peak, to: {chrom: cA, position: 450, track: t, value: 2.5}}]"
    built = draw.plain(TRACK + notes, a_csv=POINT)
    (text,), (_, head) = built.batches("annotations", Texts), built.batches("annotations", Paths)
    assert polar(*head.numbers[0, :2]) == pytest.approx((90, 180))
    assert polar(text.x, text.y)[1] > 300
    assert_clean(built)


@pytest.mark.parametrize(
    ("keys", "point"),
    [
        ("at: [0.5, -0.25]", (150, 75)),
        ("at: [-1in, 2in]", (-96, -192)),
        ("at: [0, 0], offset: [5, 1in]", (5, -96)),
        ("at: {chrom: cA, position: 450, track: t}", (210, 0)),
        ("at: {chrom: cA, position: 450}", (300, 0)),
    ],
)
def test_a_text_is_centred_at_its_place(draw, keys, point):
    (text,) = draw.plain(TRACK + f"annotations: [{{text: Here, {keys}}}]", a_csv=POINT).batches("annotations", Texts)
    assert corners(text).mean(axis=1)[0] == pytest.approx(point, abs=1.5)


def test_the_page_grows_to_hold_an_annotation_and_texts_at_one_target_keep_apart(draw):
    notes = ", ".join(f"{{text: Note {at}, to: {{chrom: chr1}}}}" for at in range(6))
    built = draw(f"ideograms: {{genome: hg38}}\nannotations: [{notes}, {{text: Far, at: [2, 0]}}]")
    assert_all_on_page(built)
    assert_clean(built)


def test_a_text_in_the_corner_of_the_page_clears_the_letter_of_a_panel(draw):
    built = draw("ideograms: {genome: hg38}\npanels: [{}, {}]\nannotations: [{text: Cohort, at: top-left}]")
    (note,), letter = built.batches("annotations", Texts), built.batches("panel1-heading", Texts)[0]
    assert corners(note)[..., 1].max() < corners(letter)[..., 1].min()
    assert_all_on_page(built)


def test_a_name_that_is_longer_than_its_sector_is_wrapped_although_its_neighbours_leave_room(draw):
    sectors = "[{name: a, length: 45}, {name: Latin America and Caribbean, length: 5}, {name: b, length: 50}]"
    built = draw(f"ideograms: {{sectors: {sectors}, ticks: false, labels: {{facing: bent}}}}")
    lines = [line for group in built.scene.groups for line in built.texts(group.id)]
    assert {"Latin America and", "Caribbean"} <= set(lines)


@pytest.mark.parametrize(
    ("note", "words"),
    [
        ("{text: a}", "needs 'at' or 'to'"),
        ("{at: [0, 0]}", "needs 'text' or 'to'"),
        ("{text: a, at: [0, 0], dash: dotted}", "'dash' needs 'to'"),
        ("{to: {chrom: cA, position: 5000}}", "cA:5,000 is not shown"),
        ("{to: {chrom: cA, track: u}}", "no track has the id 'u'"),
        ("{to: {chrom: cA, value: 1}}", "'value' needs a 'track'"),
        ("{to: {chrom: cC}}", "'cC' is not the name"),
        ("{to: [0, 0], panel: B}", "no panels"),
    ],
)
def test_a_wrong_annotation_is_an_error_at_its_line(draw, note, words):
    fault = draw.fault(
        "ideograms: {sectors: [{name: cA, length: 1000}]}\n" + TRACK + f"annotations: [{note}]", a_csv=POINT
    )
    assert (words in fault.message, fault.place.line) == (True, 3)


def draft(name="NODE_{at}_length_{length}_cov_12.5", count=30):
    lengths = [200_000 // at for at in range(1, count + 1)]
    return "".join(f"{name.format(at=at, length=length)}\t{length}\n" for at, length in enumerate(lengths, 1))


@pytest.mark.parametrize("keys", ["", "direction: counterclockwise", "reverse: NODE_2_*"])
def test_a_draft_has_one_running_axis_and_a_large_circle(draw, keys):
    built = draw(f"ideograms: {{karyotype: a.sizes, gap: 0, ticks: {{facing: radial}}, {keys}}}", a_sizes=draft())
    (labels,) = built.batches("ticks", Texts)
    total = sum(int(line.split()[1]) for line in draft().splitlines())
    turn = np.array([float(text.split()[0]) for text in labels.text]) * 1000 / total * 360
    angle = polar(*corners(labels).mean(axis=1).T)[0] * (-1 if "counter" in keys else 1)
    assert len(turn) > 10
    assert np.abs((angle - turn + 180) % 360 - 180).max() < 0.3
    assert "NODE_1" in built.texts("names")
    assert built.layout["figure"]["radius"] > 0.76 * 90 * MM


@pytest.mark.parametrize(
    ("keys", "name", "runs"),
    [
        ("ticks: {running: false}", "contig{at}", False),
        ("", "chr{at}", False),
        ("ticks: {running: true}", "chr{at}", True),
    ],
)
def test_only_a_draft_has_a_running_axis_by_default(draw, keys, name, runs):
    built = draw(f"ideograms: {{karyotype: a.sizes, {keys}}}", a_sizes=draft(name, 8))
    assert any(text.startswith("500") for text in built.texts("ticks")) == runs


def test_the_long_contigs_of_a_draft_keep_their_accessions(draw):
    sizes = "".join(f"NZ_ABCD0100000{at}.1\t{length}\n" for at, length in enumerate([9e5, 8e5, 7e5, 6e5, 2e3, 1e3]))
    built = draw("ideograms: {karyotype: a.sizes}", a_sizes=sizes.replace(".0\n", "\n"))
    assert built.texts("names") == [f"NZ_ABCD0100000{at}.1" for at in range(4)]
    assert [each.code for each in built.said("note")] == ["names_thinned", "running_axis"]


@pytest.mark.parametrize(
    ("names", "short"),
    [
        (["NODE_1_length_9_cov_2.5", "NODE_10_length_8_cov_3"], ["NODE_1", "NODE_10"]),
        (["JABCDE010000001.1", "JABCDE010000012.1"], ["…01", "…12"]),
        (["sample_contig_10_pilon", "sample_contig_110_pilon"], ["…10", "…110"]),
        (["long_name_len=5", "long_name_len=6"], ["…5", "…6"]),
    ],
)
def test_short_names_stay_distinct(names, short):
    assert short_names(names) == short


def test_long_sector_names_wrap_along_their_sectors(draw):
    names = [f"The region of the world with number {at}" for at in range(12)]
    built = draw(f"ideograms: {{sectors: {[{'name': name, 'length': 5} for name in names]}}}")
    assert " ".join(built.texts("names")) == " ".join(names)
    assert len(list(built.xml.iter(f"{SVG}desc"))) == 1 + len(built.texts("names"))
    assert built.layout["figure"]["radius"] > 0.84 * 90 * MM
    assert_clean(built)


def test_a_group_is_named_on_a_band_of_its_colour(draw):
    groups = [
        {"name": name, "color": color, "sectors": [{"name": "a", "length": 9}]}
        for name, color in (("A", "navy"), ("B", "gold"))
    ]
    built = draw(f"ideograms: {{groups: {groups}, labels: false}}")
    (band,), (names,) = built.batches("names", Wedges), built.batches("names", Texts)
    assert (colors(band.style.fill), colors(names.style.fill)) == (["#000080", "#ffd700"], ["#ffffff", "#111111"])
    assert polar(*corners(names).mean(axis=1).T)[1] == pytest.approx((band.r0 + band.r1) / 2, abs=1.5)
    assert not draw(f"ideograms: {{groups: {groups}, group_labels: line}}").batches("names", Wedges)
