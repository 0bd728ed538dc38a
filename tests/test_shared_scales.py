"""One field has one scale, and unrelated things have different colours. All the data is made up."""

import itertools
import random

import numpy as np
import pytest

from circspec.ir import Glyphs, Paths, Wedges
from circspec.style.color_pool import _oklab
from circspec.style.palettes import PALETTES
from tests.support import colors, polar

SECTORS = "ideograms: {sectors: [{name: cA, length: 1000}], gap: 0}\n"


def table(**columns):
    rows = (
        f"cA,{at * 10},{at * 10 + 10},{','.join(map(str, row))}"
        for at, row in enumerate(zip(*columns.values(), strict=True))
    )
    return "\n".join([f"chrom,start,end,{','.join(columns)}", *rows, ""])


def tracks(*lines):
    return SECTORS + "tracks:\n" + "".join(f"  - {{{line}}}\n" for line in lines)


def fills(built, number, kind=Wedges):
    marks = built.marks(f"track{number}", kind)
    return colors(marks.style.fill, len(marks))


def keys(built, number):
    return built.build.compiled.circles[0].circle.tracks[number - 1].layer.style.keys


def noise(count=60):
    generator = random.Random(1)
    return [round(generator.uniform(1, 2), 3) for _ in range(count)]


def test_series_and_color_give_a_category_one_colour_and_one_place_in_the_legend(draw):
    built = draw(
        tracks("type: scatter, data: a.csv, series: kind", "type: tile, data: a.csv, color: {field: kind}"),
        a_csv=table(kind=["pear", "apple", "fig"], value=[1, 2, 3]),
    )
    assert fills(built, 1, Glyphs) == fills(built, 2)
    assert [text for text in built.texts("legend") if text != "kind"] == ["pear", "apple", "fig"]


def test_the_colours_of_series_do_not_depend_on_the_order_of_the_rows(draw):
    spec = tracks("type: scatter, data: a.csv, series: kind")
    one, other = (draw(spec, a_csv=table(kind=names, value=[1, 2])) for names in ("pq", "qp"))
    assert fills(one, 1, Glyphs) == fills(other, 1, Glyphs)[::-1]


def test_the_series_of_two_layers_are_stacked_in_one_order(draw):
    built = draw(
        tracks(*(f"type: histogram, data: {name}.csv, series: kind" for name in "ab")),
        a_csv=table(kind="qp", value=[1, 2]),
        b_csv=table(kind="pq", value=[1, 2]),
    )
    assert [track.layer.data.series for track in built.build.compiled.circles[0].circle.tracks] == [("q", "p")] * 2


def test_a_stroke_and_a_rule_share_the_scale_of_a_fill(draw):
    built = draw(
        tracks(
            "type: tile, data: a.csv, color: {field: kind}",
            "type: tile, data: a.csv, filter: start > 0, stroke: {field: kind}",
            "type: tile, data: a.csv, rules: [{when: start > 10, set: {color: {field: kind}}}]",
        ),
        a_csv=table(kind="pqr"),
    )
    assert colors(built.marks("track2", Wedges).style.stroke) == fills(built, 1)[1:]
    assert fills(built, 3)[2] == fills(built, 1)[2]
    assert built.texts("legend").count("r") == 1


@pytest.mark.parametrize("options", ["", ", scheme: viridis"])
def test_a_named_number_has_one_scale_in_all_files(draw, options):
    built = draw(
        tracks(*(f"type: tile, data: {name}.csv, color: {{field: identity{options}}}" for name in "ab")),
        a_csv=table(identity=[70, 90]),
        b_csv=table(identity=[90, 100]),
    )
    assert fills(built, 1)[1] == fills(built, 2)[0] != fills(built, 2)[1]
    assert built.texts("legend").count("identity") == 1


def test_sizes_and_shapes_are_shared(draw):
    layer = "type: scatter, data: {}.csv, value: n, size: {{field: n}}, shape: {{field: kind}}"
    built = draw(
        tracks(layer.format("a"), layer.format("b")), a_csv=table(n=[1, 5], kind="pq"), b_csv=table(n=[5, 9], kind="qr")
    )
    first, second = built.marks("track1"), built.marks("track2")
    assert (first.size[1], first.shape[1]) == (second.size[0], second.shape[0])
    assert built.texts("legend").count("q") == 1


def test_a_layer_with_its_own_options_keeps_its_own_scale(draw):
    built = draw(
        tracks(
            "type: tile, data: a.csv, color: {field: k, range: [red, gold]}",
            "type: tile, data: a.csv, color: {field: k}",
        ),
        a_csv=table(k="pq"),
    )
    assert fills(built, 1) == ["#ff0000", "#ffd700"]
    assert not set(fills(built, 1)) & set(fills(built, 2))


FILES = {"a_csv": table(value=[1, 5]), "b_csv": table(value=[5, 9])}


@pytest.mark.parametrize(
    ("layers", "shared"),
    [
        (["type: heatmap, data: a.csv", "type: heatmap, data: b.csv"], False),
        (["type: heatmap, data: a.csv", "type: heatmap, data: b.csv, share_scale: track1"], True),
        (["type: heatmap, data: a.csv, color: Reds", "type: heatmap, data: b.csv, share_scale: true"], True),
        (["type: heatmap, each: [a.csv, b.csv], data: '${item}'"], True),
        (["type: heatmap, each: [a.csv, b.csv], data: '${item}', share_scale: false"], False),
    ],
)
def test_heat_maps_of_different_files_share_a_range_if_they_are_one_layer_or_ask_to(draw, layers, shared):
    built = draw(tracks(*layers), **FILES)
    assert (fills(built, 1)[1] == fills(built, 2)[0]) == shared


def test_heat_maps_that_share_a_range_keep_their_own_schemes_and_take_the_first_limits(draw):
    layers = (
        "type: heatmap, data: a.csv, color: Reds",
        "type: heatmap, data: b.csv, color: Blues, share_scale: true, max: 20",
    )
    built = draw(tracks(*layers), **FILES)
    (first,), (second,) = keys(built, 1), keys(built, 2)
    assert first.ticks == second.ticks
    assert first.ticks[-1] == (1, "20")
    assert first.colors != second.colors


def test_a_heat_map_cannot_share_a_range_with_a_value_axis(draw):
    spec = tracks("type: line, data: a.csv", "type: heatmap, data: b.csv, share_scale: track1")
    assert "not a heat map" in draw.fault(spec, **FILES).message


def test_the_types_of_features_and_of_variants_are_different_fields(draw):
    built = draw(
        tracks(*(f"type: tile, data: {name}.csv, color: {{field: type}}" for name in "ab")),
        a_csv=table(type=["CDS", "tRNA", "other"]),
        b_csv=table(type=["DEL", "DUP", "other"]),
    )
    assert [entry.label for entry in keys(built, 2)[0].entries] == ["DEL", "DUP", "other"]


def test_unrelated_fields_and_plain_tracks_have_different_colours(draw):
    plain = "type: tile, data: a.csv"
    built = draw(
        tracks(
            plain, f"{plain}, color: {{field: k}}", plain, f"{plain}, color: {{field: j}}", f"{plain}, color: '#2f76b5'"
        ),
        a_csv=table(k="pqrstuvw", j="abcdefgh"),
    )
    used = [color for number in range(1, 6) for color in set(fills(built, number))]
    assert len(used) == len(set(used)) == 19


def test_unrelated_heat_maps_have_different_schemes_also_when_they_diverge(draw):
    built = draw(
        tracks(*(f"type: heatmap, data: a.csv, value: {name}" for name in "pq")), a_csv=table(p=[-1, 1], q=[-1, 1])
    )
    assert not set(fills(built, 1)) & set(fills(built, 2))


@pytest.mark.parametrize("theme", ["default", "dark"])
@pytest.mark.parametrize("field", ["kind", "COG"])
def test_25_categories_are_far_from_each_other_and_from_the_page(draw, theme, field):
    spec = f"figure: {{theme: {theme}}}\n" + tracks(f"type: tile, data: a.csv, color: {{field: {field}}}")
    built = draw(spec, a_csv=table(**{field: "ABCDEFGHIJKLMNOPQRSTUVWYZ"}))
    points = _oklab([*built.marks().style.fill.tolist(), PALETTES[theme].background])
    assert min(np.linalg.norm(one - other) for one, other in itertools.combinations(points, 2)) > 0.055


@pytest.mark.parametrize(
    ("field", "names", "order", "first_color"),
    [
        ("change", ["T>G", "C>T", "C>A", "indel"], ["C>A", "C>T", "T>G", "indel"], "#03bdef"),
        ("kind", ["INV", "duplication", "DEL"], ["DEL", "duplication", "INV"], "#d1352b"),
        ("type", ["rRNA", "tRNA", "CDS"], ["CDS", "tRNA", "rRNA"], "#4a9fdc"),
        ("strand", ["-", "+"], ["+", "-"], "#d6604d"),
        ("COG_category", ["A", "R", "S", "KL"], ["A", "R", "S", "KL"], None),
        ("cog", ["C", "A", "J"], ["J", "A", "C"], None),
        ("group", ["C", "A", "J"], ["A", "C", "J"], "#2f76b5"),
    ],
)
def test_well_known_categories_have_their_usual_order_and_colours(draw, field, names, order, first_color):
    built = draw(tracks(f"type: tile, data: a.csv, color: {{field: {field}}}"), a_csv=table(**{field: names}))
    entries = keys(built, 1)[0].entries
    assert [entry.label for entry in entries] == order
    assert len({entry.color for entry in entries}) == len(names)
    assert first_color in (None, *colors(entries[0].color))


def test_a_list_of_colours_still_goes_to_known_categories_in_alphabetical_order(draw):
    spec = tracks("type: tile, data: a.csv, color: {field: type, range: [red, blue]}")
    assert fills(draw(spec, a_csv=table(type=["tRNA", "rRNA"])), 1) == ["#0000ff", "#ff0000"]


def chord_sectors(built):
    circle = built.build.compiled.circles[0].circle
    names = [each.name for each in circle.selection.assembly.sequences]
    return dict(zip(names, colors(circle.theme.sectors.colors), strict=True))


@pytest.mark.parametrize("color", ["source", "target", "gradient"])
def test_the_two_sides_of_a_chord_diagram_have_no_colour_in_common(draw, color):
    flows = "from,to,value\n" + "".join(f"a{at},b{at},1\n" for at in range(12))
    groups = "ideograms: {groups: [{name: A, members: 'a*'}, {name: B, members: 'b*'}]}\n"
    found = chord_sectors(draw(groups + f"links: [{{type: chord, data: a.csv, color: {color}}}]", a_csv=flows))
    assert len(set(found.values())) == 24


def test_a_sector_has_the_same_colour_in_a_nested_circle(draw):
    layer = "[{type: tile, color: sector, data: {rows: [{chrom: chr12, start: 0, end: 9Mb}]}}]"
    built = draw(
        f"ideograms: {{genome: hg38}}\ntracks: {layer}\nnested: {{ideograms: {{show: chr12}}, tracks: {layer}}}"
    )
    assert built.marks("track1").style.fill == built.marks("nested-track1").style.fill


def test_an_outlier_does_not_bleach_a_heat_map_and_is_marked_and_counted(draw):
    spec = tracks("type: heatmap, data: a.csv")
    clean, built = (draw(spec, a_csv=table(value=noise() + more)) for more in ([], [1000]))
    assert fills(built, 1)[:-1] == fills(clean, 1)
    assert (keys(clean, 1)[0].open_ends, keys(built, 1)[0].open_ends) == ((False, False), (False, True))
    assert (built.report["layers"][0]["clamped"], built.said()) == (1, [])
    (dot,) = built.batches("track-track1.clamped", Glyphs)
    assert len(dot) == 1
    assert clean.group("track-track1.clamped") is None


@pytest.mark.parametrize("values", [[0] * 90 + [1, 2, 5], [1, 2, 100], [2**at for at in range(6)], [3] * 30])
def test_sparse_few_or_evenly_growing_values_keep_their_full_range(draw, values):
    assert "clamped" not in draw(tracks("type: heatmap, data: a.csv"), a_csv=table(value=values)).report["layers"][0]


def test_a_row_that_a_rule_recolours_is_not_clamped(draw):
    spec = tracks("type: heatmap, data: a.csv, min: 0, max: 3, rules: [{when: value > 8, set: {color: red}}]")
    assert draw(spec, a_csv=table(value=[1, 5, 9])).report["layers"][0]["clamped"] == 1


@pytest.mark.parametrize("kind", ["scatter", "line", "area", "histogram", "lollipop", "box", "violin"])
@pytest.mark.parametrize("orientation", ["in", "out"])
def test_a_clamped_value_has_an_arrowhead_that_points_out_of_its_ring(draw, kind, orientation):
    spec = tracks(f"type: {kind}, data: a.csv, min: 0, max: 3, orientation: {orientation}")
    built = draw(spec, a_csv=table(value=[1, 9, 2]))
    (heads,) = built.batches("track-track1.clamped", Paths)
    (_, base), (_, tip) = polar(*heads.numbers[0, :2]), polar(*heads.numbers[0, 2:4])
    ring = built.build.compiled.circles[0].tracks[0][1]
    assert base == pytest.approx(ring.r1 if orientation == "out" else ring.r0)
    assert (tip > base) == (orientation == "out")


def test_the_circos_theme_keeps_the_full_range_and_marks_nothing(draw):
    spec = "figure: {theme: circos}\n" + tracks("type: heatmap, data: a.csv", "type: line, data: a.csv, max: 3")
    built = draw(spec, a_csv=table(value=[*noise(), 1000]))
    assert len(set(fills(built, 1))) == 2
    assert built.group("track-track2.clamped") is None


def test_a_layer_has_one_colour_and_one_range_in_all_panels(draw):
    spec = SECTORS + "panels:\n"
    for name in "ab":
        spec += f"  - tracks: [{{type: tile, data: {name}.csv}}, {{type: heatmap, name: Depth, data: {name}.csv}}]\n"
    built = draw(spec, **FILES)
    assert built.marks("panel1-track1").style.fill == built.marks("panel2-track1").style.fill
    assert built.marks("panel1-track2").style.fill[1] == built.marks("panel2-track2").style.fill[0]
    assert "value" not in built.texts("legend")


def test_rings_of_identity_get_a_hue_each_and_one_grey_scale(draw):
    spec = tracks('each: [a, b, c], type: heatmap, name: "${item}", data: a.csv, value: identity')
    built = draw(spec, a_csv=table(identity=[80, 100]))
    assert len({fills(built, number)[1] for number in (1, 2, 3)}) == 3
    assert built.texts("legend").count("identity") == 1


@pytest.mark.parametrize("shading", ["value: identity", "color: {field: identity}"])
def test_a_weak_hit_does_not_cover_a_better_one(draw, shading):
    hits = "chrom,start,end,identity\ncA,0,900,99\ncA,100,200,80\n"
    cells = draw(tracks(f"type: heatmap, data: a.csv, {shading}"), a_csv=hits).marks("track1", Wedges)
    first, last = np.abs(cells.a1 - cells.a0)
    assert first < last
