"""Level labels, labels on features, and leaders that cross nothing. All the data is made up."""

import random
from pathlib import Path

import numpy as np
import pytest

from circspec.compiler.build import Build
from circspec.ir import END, START, Texts
from tests.geometry.leader_checks import assert_leaders_clean, leader_lines
from tests.support import Built, colors, polar

SPECS = Path(__file__).parents[2] / "specs"
RING = "ideograms: {sectors: [{name: p, length: 36000, circular: true}]}\n"
WORDS = ["tail", "fibre", "DNA", "putative", "kinase", "cI", "hypothetical", "protein", "subunit"]


def features(rng, count, clusters=0, chroms=("p",), length=36000, words=3, prefix="g"):
    """BED rows with unique names: anywhere, or around a few places."""
    places = [(rng.choice(chroms), rng.randrange(length)) for _ in range(clusters or count)]
    rows = []
    for at in range(count):
        chrom, place = places[at % len(places)]
        start = min(max(place + int(rng.gauss(0, length / 60)), 0), length - 50)
        end = min(start + rng.choice([20, 200, 200, 2500]), length)
        name = " ".join([f"{prefix}{at}", *rng.sample(WORDS, rng.randrange(words))])
        rows.append(f"{chrom}\t{start}\t{end}\t{name}\t0\t{rng.choice('+-')}\n")
    return "".join(rows)


def all_drawn(built):
    return all(layer["read"] == layer["drawn"] for layer in built.report["layers"])


def random_figure(seed):
    rng = random.Random(seed)
    chroms = rng.choice([("p",), ("p",), ("p", "second", "r")])
    sectors = ", ".join(f"{{name: {name}, length: 36000, circular: {len(chroms) == 1}}}" for name in chroms).lower()
    arrangement = rng.choice(
        ["", "", "direction: counterclockwise", "start_angle: 130", "span: 200", "reverse: p",
         "zoom: [{region: 'p:0-9000', scale: 3}]"]
    )  # fmt: skip
    facings = ["", "facing: horizontal", "facing: horizontal", "facing: radial"]
    tracks = [
        f"{{type: text, side: outside, data: a.bed, {rng.choice(facings)}}}",
        f"{{type: text, side: outside, data: b.bed, font_size: 11, bold: true, color: red, {rng.choice(facings)}}}",
        f"{{type: {rng.choice(['genes', 'tile', 'highlight'])}, data: c.bed, label: name}}",
    ]
    files = {
        f"{name}_bed": features(rng, rng.choice([1, 8, 25, 45]), rng.choice([0, 0, 1, 3]), chroms, prefix=name)
        for name in "abc"
    }
    chosen = ", ".join(rng.sample(tracks, rng.randint(1, 3)))
    return f"ideograms: {{sectors: [{sectors}], {arrangement}}}\ntracks: [{chosen}]", files


@pytest.mark.parametrize("seed", range(16))
def test_the_labels_of_any_tracks_are_all_drawn_and_their_leaders_cross_nothing(draw, seed):
    spec, files = random_figure(seed)
    built = draw(spec, **files)
    assert all_drawn(built)
    assert_leaders_clean(built)


@pytest.mark.parametrize("name", ["plasmid", "cancer", "zoom"])
def test_no_leader_in_the_gallery_crosses_anything(name):
    built = Built(Build(SPECS / f"{name}.yaml"))
    assert leader_lines(built)
    assert_leaders_clean(built)


@pytest.mark.parametrize("clusters", [0, 1, 4])
def test_200_level_labels_go_down_both_sides_in_order_on_a_taller_page(draw, clusters):
    text = features(random.Random(clusters), 200, clusters)
    built = draw(RING + "tracks: [{type: text, side: outside, facing: horizontal, data: a.bed}]", a_bed=text)
    texts, lines = built.marks(kind=Texts), leader_lines(built)
    assert (built.account(), len(lines), np.ptp(texts.rotation)) == ((200, 200, {}), 200, 0)
    assert (texts.anchor == np.where(texts.x > 0, START, END)).all()
    assert built.scene.page.height > 1000
    (feet, radii), (ends, _) = (polar(*np.array([line[end] for line in lines]).T) for end in (0, -1))
    assert radii == pytest.approx(built.layout["figure"]["radius"])
    middles = [(int(row[1]) + int(row[2])) / 200 for row in map(str.split, text.splitlines())]
    assert np.sort(feet) == pytest.approx(np.sort(middles))
    assert (np.diff(ends) < 0).sum() <= 1
    assert_leaders_clean(built)


@pytest.mark.parametrize("seed", range(4))
def test_level_labels_inside_the_circle_start_at_the_ring_beside_them(draw, seed):
    texts = ", ".join(f"{{type: text, facing: horizontal, data: {name}.bed}}" for name in "ab")
    tracks = f"[{{type: tile, data: a.bed}}, {texts}]"
    rng = random.Random(seed)
    built = draw(RING + f"tracks: {tracks}", a_bed=features(rng, 30, seed), b_bed=features(rng, 10, prefix="b"))
    assert all_drawn(built)
    starts = [np.hypot(*line[0]) / built.layout["figure"]["radius"] for line in leader_lines(built)]
    assert starts == pytest.approx([built.layout["tracks"][0]["r0"]] * 40)
    assert_leaders_clean(built)


def test_where_the_inside_is_full_priority_decides(draw):
    text = "chrom,start,end,name,score\n" + "".join(
        f"p,{at * 90},{at * 90},long name {at},{at % 40 == 0:d}\n" for at in range(400)
    )
    built = draw(RING + "tracks: [{type: text, facing: horizontal, data: a.csv, priority: score}]", a_csv=text)
    shown = set(built.texts("track-track1"))
    assert {f"long name {at}" for at in range(0, 400, 40)} <= shown
    assert built.account() == (400, len(shown), {"no_room": 400 - len(shown)})
    assert_leaders_clean(built)


def test_beyond_2000_level_labels_the_rest_are_counted(draw):
    text = "".join(f"p\t{at * 15}\t{at * 15}\tg{at}\n" for at in range(2100))
    built = draw(RING + "tracks: [{type: text, side: outside, facing: horizontal, data: a.bed}]", a_bed=text)
    assert built.account() == (2100, 2000, {"no_room": 100})


def test_level_labels_stay_on_a_page_that_cannot_grow(draw):
    text = features(random.Random(1), 60, chroms=("cA", "cB"), length=800)
    built = draw.plain("tracks: [{type: text, side: outside, facing: horizontal, data: a.bed}]", a_bed=text)
    assert (built.account()[1] > 50, [each.code for each in built.said()]) == (True, ["no_room"])
    assert np.abs(built.text_corners()).max() <= 400
    assert_leaders_clean(built)


@pytest.mark.parametrize("kind", ["genes", "tile", "highlight"])
def test_a_label_lies_on_its_feature_if_it_fits_and_else_points_at_it(draw, kind):
    text = "chrom,start,end,name,color\np,0,9000,a long dark feature,navy\n"
    text += "p,15000,21000,pale,yellow\np,27000,27020,tiny,red\n"
    built = draw(
        RING + f"tracks: [{{type: highlight, data: a.csv}}, {{type: {kind}, data: a.csv, label: name}}]", a_csv=text
    )
    ring, radius = built.layout["tracks"][1], built.layout["figure"]["radius"]
    *on, outside = built.batches("track-track2-labels", Texts)
    by_text = {"".join(batch.text): batch for batch in on}
    assert {text: set(colors(batch.style.fill)) for text, batch in by_text.items()} == {
        "pale": {"#111111"},
        "alongdarkfeature": {"#ffffff"},
    }
    for batch in on:
        assert np.abs(polar(batch.x, batch.y)[1] / radius - (ring["r0"] + ring["r1"]) / 2).max() < 0.015
        assert np.abs((batch.rotation + 180) % 360 - 180).max() < 90
    assert (list(outside.text), outside.rotation) == (["tiny"], 0)
    (line,) = leader_lines(built)
    assert polar(*line[0]) == pytest.approx((270.1, ring["r1"] * radius))


def test_a_label_on_a_feature_makes_way_for_a_leader_from_the_lane_below(draw):
    text = "p\t0\t9000\touter gene\t0\t+\np\t4490\t4510\tinner\t0\t-\n"
    built = draw(RING + "tracks: [{type: genes, data: a.bed, label: name}]", a_bed=text)
    assert len(leader_lines(built)) == 1
    assert_leaders_clean(built)


def test_the_leader_of_a_point_starts_at_its_glyph(draw):
    text = "chrom,start,end,value,name\ncA,100,100,5,peak\n"
    track = "{type: scatter, data: a.csv, label: name, r0: 0.5, r1: 0.9, min: 0, max: 10, size: 4}"
    (line,) = leader_lines(draw.plain(f"tracks: [{track}]", a_csv=text))
    assert polar(*line[0]) == pytest.approx((20, 212))


@pytest.mark.parametrize(("count", "is_level"), [(40, True), (300, False)])
def test_labels_are_level_by_default_until_they_are_too_many(draw, count, is_level):
    text = "".join(f"p\t{at * 36000 // count}\t{at * 36000 // count + 9}\tg{at}\n" for at in range(count))
    built = draw(RING + "tracks: [{type: tile, data: a.bed, label: name}]", a_bed=text)
    assert (all_drawn(built), np.ptp(built.marks("track1-labels", Texts).rotation) == 0) == (True, is_level)


@pytest.mark.parametrize("keys", ["side: outside", "side: inside", "leaders: false"])
def test_repeats_at_one_place_become_one_label_and_count_as_merged(draw, keys):
    rows = [(100, 200, "gene"), (110, 190, "gene"), (198, 300, "gene"), (500, 500, "fused"), (500.5, 500.5, "fused")]
    text = "chrom,start,end,name\n" + "".join(f"cA,{start},{end},{name}\n" for start, end, name in rows)
    built = draw.plain(f"tracks: [{{type: text, data: a.csv, {keys}}}]", a_csv=text)
    assert sorted(built.texts("track-track1")) == ["fused", "gene", "gene"]
    assert (built.account(), built.report["layers"][0]["merged"]) == ((5, 5, {}), 2)


def test_repeats_in_two_tracks_become_the_one_that_has_its_own_style(draw):
    tracks = "[{type: tile, data: a.bed, label: name}, {type: text, side: outside, data: a.bed, color: red}]"
    built = draw(RING + f"tracks: {tracks}", a_bed="p\t10\t20\tgene\n")
    assert (built.texts("track-track2"), built.texts("track-track1-labels"), all_drawn(built)) == (["gene"], [], True)


def test_leaders_go_round_the_labels_of_ticks_that_point_inward(draw):
    ideograms = RING.replace("]}", "], ticks: {orientation: in}}")
    text = "".join(f"p\t{at}\t{at}\tg{at}\n" for at in range(0, 36000, 1000))
    bare, built = draw(ideograms), draw(ideograms + "tracks: [{type: text, data: a.bed}]", a_bed=text)
    assert (built.texts("ticks"), all_drawn(built)) == (bare.texts("ticks"), True)
    assert_leaders_clean(built)


def test_under_the_circos_theme_labels_stay_plain(draw):
    spec = "figure: {theme: circos}\n" + RING + "tracks: [{type: tile, data: a.bed, label: name}]"
    built = draw(spec, a_bed="p\t0\t9000\tgene\n" * 2)
    assert built.texts("track-track1-labels") == ["gene", "gene"]
    assert built.marks("track1-labels", Texts).rotation == pytest.approx([-45, -45], abs=2)
