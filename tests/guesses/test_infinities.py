"""An infinity with a sign is drawn at the end of the range. All data is made up."""

import numpy as np
import pytest

from circspec.ir import Glyphs
from tests.support import colors, polar, run
from tests.transforms.steps import spec, values

SEGMENTS = (
    "Chromosome Start End Num_Probes Segment_Mean\ncA 1 100 1200 -0.05\ncA 101 300 40 -Inf\ncA 301 600 2200 0.58\n"
)


def graph(*numbers):
    return "".join(f"cA\t{at * 100}\t{at * 100 + 100}\t{number}\n" for at, number in enumerate(numbers))


@pytest.mark.parametrize("kind", ["histogram", "line", "area", "scatter", "lollipop", "heatmap", "box", "violin"])
@pytest.mark.parametrize("keys", ["", ", value: Segment_Mean", ", value: value / 2, simplify: true"])
def test_minus_infinity_is_drawn_and_counted_as_clamped(draw, kind, keys):
    built = draw.plain(f"tracks: [{{type: {kind}, data: cn.txt{keys}}}]", cn_txt=SEGMENTS)
    assert (built.account(), built.report["layers"][0]["clamped"], built.said()) == ((3, 3, {}), 1, [])
    assert "nan" not in built.figure.svg.lower()


@pytest.mark.parametrize("overflow", ["false", "true"])
def test_the_range_ignores_infinities_and_they_lie_on_its_ends(draw, overflow):
    track = f"tracks: [{{type: scatter, data: a.txt, r0: 0.5, r1: 0.6, overflow: {overflow}}}]"
    built = draw.plain(track, a_txt=graph(1, "-Inf", "+Inf", 4))
    points = built.marks(kind=Glyphs)
    assert (built.layout["tracks"][0]["min"], built.layout["tracks"][0]["max"]) == (1, 4)
    assert np.allclose(polar(points.x, points.y)[1], [150, 150, 180, 180])
    assert built.report["layers"][0]["clamped"] == 2


def test_a_heat_map_gives_minus_infinity_the_deepest_colour_and_na_the_missing_one(draw):
    track = "tracks: [{type: heatmap, data: a.txt, color: {missing: lime}}]"
    fills = colors(draw.plain(track, a_txt=graph(-2, "-inf", "NA", 1)).marks().style.fill)
    assert (fills[1], fills[2]) == (fills[0], "#00ff00")


def test_the_sign_of_plus_infinity_is_seen_far_down_a_file(draw):
    built = draw.plain("tracks: [{type: scatter, data: a.txt}]", a_txt=graph(1, 2) * 3000 + graph("+Inf", "Inf"))
    assert (built.account(), built.report["layers"][0]["clamped"]) == ((6002, 6001, {"missing_value": 1}), 1)


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("{bin: 200}", [-np.inf, 1, 1]),
        ("{bin: 200, op: min}", [-np.inf, -np.inf, -1]),
        ("{bin: 200, op: sum}", [-np.inf, 2, 2]),
        ("{smooth: 200}", [-np.inf, -np.inf, 1 / 3]),
        ("{compute: {value: value - mean(value)}}", [-np.inf] * 3),
    ],
)
def test_one_infinity_does_not_swamp_a_mean(draw, step, expected):
    built = draw(spec(step), a_txt=graph("-Inf", "-Inf", "-Inf", 3, -1, 3))
    assert values(built)[:3] == pytest.approx(expected)


@pytest.mark.parametrize(
    "layers",
    [
        "tracks: [{type: histogram, data: a.csv, value: [x, y]}]",
        "tracks: [{type: histogram, data: a.csv, value: [x, y], bars: filled}]",
        "tracks: [{type: histogram, data: a.csv, value: x, baseline: mean, scale: symlog}]",
        "tracks: [{type: heatmap, data: a.csv, value: x, max: 3}]",
        "tracks: [{type: scatter, data: a.csv, value: y, size: {field: x}, opacity: {expr: x * 2}}]",
        "tracks: [{type: scatter, data: a.csv, value: y, size: {expr: x - x}, tooltip: {expr: 'fixed(x, 2)'}}]",
        "tracks: [{type: tile, data: a.csv, color: {field: x, scale: threshold, domain: [0]}}]",
        "links: [{data: a.csv, color: {field: x}, stroke_width: {field: x}, bend: {expr: x}}]",
    ],
)
def test_an_infinite_field_gives_a_finite_figure(draw, layers):
    text = "chrom,start,end,chrom2,start2,end2,x,y\ncA,0,9,cB,0,9,-Inf,1\ncA,10,19,cB,10,19,2,3\ncA,20,29,cB,0,9,1,1\n"
    built = draw.plain(layers, a_csv=text)
    assert built.account() == (3, 3, {})
    assert not any(
        word in value.lower() for each in built.xml.iter() for value in each.values() for word in ("nan", "inf")
    )


def test_the_difference_of_two_infinities_is_not_above_anything(draw):
    built = draw.plain(
        "tracks: [{type: tile, data: a.csv, filter: x - x > 1}]", a_csv="chrom,pos,x\ncA,5,-Inf\ncA,9,1\n"
    )
    assert built.account() == (2, 0, {"filter": 2})


def test_init_takes_a_file_with_infinities(here):
    here.write(
        "", a_txt=SEGMENTS.replace("cA", "chr1"), b_csv="chrom,pos,x,y,z\nchr1,5,-Inf,1,2\nchr1,9,1.5,2.5,-3.5\n"
    )
    assert run("init", "a.txt", "b.csv", "-o", "new.yaml").exit_code == 0
