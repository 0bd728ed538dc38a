"""`circspec diff`: what it reports, and what it rightly ignores."""

import io
import json
import re

import numpy as np
import pytest
from click.testing import CliRunner
from lxml import etree
from PIL import Image

from circspec import CircspecError
from circspec.cli import main
from circspec.tools.diff import compare
from tests.support import PLAIN, SVG

POINTS = "tracks: [{id: t, type: scatter, data: a.txt, min: 0, max: 10%s}]\n"
ROWS = [f"cA {at * 40} {at * 40 + 10} {at % 9 + 1}" for at in range(20)]


@pytest.fixture
def points(draw):
    def make(rows=ROWS, keys="", head=PLAIN):
        return draw(head + POINTS % keys, a_txt="\n".join(rows)).figure.svg.encode()

    return make


def page(body, size='width="100" height="100"'):
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}><g id="links-a">{body}</g></svg>'.encode()


def counts(difference):
    kinds = ("added", "removed", "moved", "restyled", "reworded", "restacked")
    return {layer.id: {kind: n for kind in kinds if (n := getattr(layer, kind))} for layer in difference.layers}


def test_the_same_figure_has_no_difference(points):
    difference = compare(points(), points() + b"\n", 0)
    assert not difference
    assert str(difference) == "no difference"


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (ROWS[::-1], {}),
        ([*ROWS[:5], "cB 5 9 3", *ROWS[5:]], {"added": 1}),
        ([*ROWS, ROWS[3]], {"added": 1}),
        ([*ROWS[1:], "cB 5 9 3"], {"added": 1, "removed": 1}),
        ([*ROWS[:7], "cA 280 290 1", *ROWS[8:]], {"moved": 1}),
        ([*ROWS[:7], ROWS[7] + " color=red", *ROWS[8:]], {"restyled": 1}),
    ],
)
def test_rows_are_matched(points, rows, expected):
    assert counts(compare(points(), points(rows), 0.05)) == ({"track-t": expected} if expected else {})


def test_a_colour_may_flip_between_group_and_element(points):
    def coloured(reds):
        return points([row + " color=red" * (at < reds) for at, row in enumerate(ROWS)], ", color: blue")

    difference = compare(coloured(9), coloured(11), 0.05)
    assert counts(difference) == {"track-t": {"restyled": 2}}
    assert "fill: #0000ff -> #ff0000" in str(difference)


def test_tolerance_is_a_distance():
    old, new = page('<circle cx="10" cy="10" r="2"/>'), page('<circle cx="10.3" cy="10.4" r="2"/>')
    assert not compare(old, new, 0.5)
    assert str(compare(old, new, 0.49)) == "links-a: 1 moved (by up to 0.5 px)"


@pytest.mark.parametrize("rows", [20, 8_000])
def test_a_page_that_grew_is_reported_once(points, rows):
    random = np.random.default_rng(1)
    lines = [
        f"cA {at} {at} {value}"
        for at, value in zip(random.uniform(0, 30, rows), random.normal(5, 0.3, rows), strict=True)
    ]
    keys = ", simplify: true"
    titled = PLAIN.replace("radius: 300", "radius: 300, title: Hello")
    difference = compare(points(lines, keys), points(lines, keys, titled), 0)
    assert [(layer.id, layer.status) for layer in difference.layers] == [("title", "added")]
    assert sum("centre moved" in change for change in difference.page) == 1


def dots(positions, shift=0.0):
    data = "".join(f"M{x:.1f} {y + shift:.1f}h0" for x, y in positions)
    frame = f'<g id="ideograms"><path d="M0 {shift}h9"/></g>'
    crowd = f'<g id="track-t" stroke="red" stroke-width="2" stroke-linecap="round"><path d="{data}"/></g>'
    return f'<svg width="99" height="{99 + shift}">{frame}{crowd}</svg>'.encode()


def test_each_dot_of_a_dense_crowd_is_a_mark():
    random = np.random.default_rng(2)
    crowd = random.uniform(20, 30, (20_000, 2))
    changed = random.permutation(np.vstack([crowd, [[60, 60], [70, 70]]]))
    assert counts(compare(dots(crowd), dots(changed), 0.05)) == {"track-t": {"added": 2}}
    assert counts(compare(dots(crowd), dots(changed, 13.37), 0.05)) == {"track-t": {"added": 2}}


def test_a_dot_is_a_circle():
    crowd = page('<path d="M1 2h0M5 6h0" stroke="red" stroke-width="3" stroke-linecap="round"/>')
    assert not compare(
        crowd, page('<g fill="#f00"><circle cx="5.04" cy="6" r="1.5"/><circle cx="1" cy="2" r="1.5"/></g>'), 0
    )


@pytest.mark.parametrize(
    ("ours", "edited"),
    [
        ('<path d="M10 10L20 10L20 30L10 10Z"/>', '<path id="path7" d="m 10,10 h 10 v 20 z"/>'),
        ('<path d="M1 1L2 2L4 1ZM5 5L6 7L8 1Z"/>', '<path d="m1 1 1 1 2-1zm4 4 1 2 2-6z"/>'),
        ('<path d="M10 10A9 9 0 0 1 20.5 10.5"/>', '<path d="m10 10a9 9 0 0110.5.5"/>'),
        ('<path d="M5 5A3 3 0 0 1 5 5L5 9"/>', '<path d="m 5,5 v 4"/>'),
        ('<path d="M0 0Q30 60 60 0"/>', '<path d="m 0,0 c 20,40 40,40 60,0"/>'),
        ('<path d="M0 0C1 5 4 5 5 0C6 -5 9 -5 9 0"/>', '<path d="M0 0C1 5 4 5 5 0s4-5 4 0"/>'),
        (
            '<path d="M1 2H4V6H1Z" fill="#ff0000"/>',
            '<rect x="1" y="2" width="3" height="4" style="fill:red;stroke:none"/>',
        ),
        (
            '<circle cx="12" cy="24" r="2"/>',
            '<g id="g5" transform="translate(10,20) scale(2)"><circle cx="1" cy="2" r="1"/></g>',
        ),
        (
            '<text x="5" y="9" transform="rotate(90 5 9)" font-size="8">a b</text>',
            '<text transform="rotate(90)" style="font-size:8px"><tspan x="9" y="-5">a b</tspan></text>',
        ),
        ("", '<g style="display:none"><circle r="3"/></g><defs><circle r="3"/></defs>'),
    ],
)
def test_an_editors_spelling_is_no_change(ours, edited):
    assert not compare(page(ours), page(edited), 0)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('<path d="M0 0A9 9 0 0 1 9 0"/>', '<path d="M0 0A9 9 0 0 0 9 0"/>', "1 moved"),
        ('<path d="M0 0Q5 5 9 0"/>', '<path d="M0 0Q5 9 9 0"/>', "1 moved"),
        ('<path d="M0 0L5 5L9 0"/>', '<path d="M0 0L5 5L7 7L9 0"/>', "1 moved"),
        ("<text>a</text>", '<text transform="rotate(5)">a</text>', "1 moved"),
        ("<text>TP53</text>", "<text>MYC\u009b</text>", '"TP53" -> "MYC\ufffd"'),
        ("<text>a b</text>", '<text>a <tspan font-style="italic">b</tspan></text>', "italic 'b'"),
        ('<circle r="1"/>', '<circle r="2"/>', "radius: 1 -> 2"),
        ('<circle r="1"><title>a</title></circle>', '<circle r="1"><title>b</title></circle>', "tooltip: a -> b"),
        ('<circle r="1"/>', '<a href="x.html"><circle r="1"/></a>', "url: none -> x.html"),
        ('<circle r="1"/>', '<g opacity=".5"><circle r="1"/></g>', "fill-opacity: 1 -> 0.5"),
        ('<circle r="1"/><circle r="1" fill="red"/>', '<circle r="1" fill="red"/><circle r="1"/>', "another order"),
        ('<image width="1" height="1" href="data:a"/>', '<image width="1" height="1" href="data:b"/>', "picture:"),
    ],
)
def test_every_kind_of_change_is_seen(old, new, said):
    assert said in str(compare(page(old), page(new), 0.05))


def test_gradients_are_compared_by_their_colours():
    def painted(name, color):
        stop = f'<stop offset="0" stop-color="{color}"/>'
        return page(f'<linearGradient id="{name}">{stop}</linearGradient><circle r="1" fill="url(#{name})"/>')

    assert not compare(painted("a.1", "red"), painted("a.2", "red"), 0)
    assert counts(compare(painted("a.1", "red"), painted("a.1", "blue"), 0)) == {"links-a": {"restyled": 1}}


def test_an_editors_layer_and_units_are_no_change(points):
    ours = points()
    wrapped = re.sub(rb"(<rect id=.background)", rb'<g id="layer1" transform="scale(0.5)">\1', ours)
    wrapped = wrapped.replace(b"</svg>", b"</g></svg>").replace(b'viewBox="0 0 800 800"', b'viewBox="0 0 400 400"')
    assert not compare(ours, wrapped, 0)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\x89PNG",
        b"<html/>",
        page("")[:-4],
        page('<path d="M1 1e999"/>'),
        b'<!DOCTYPE svg [<!ENTITY a "b">]><svg/>',
    ],
)
def test_an_unreadable_figure_is_an_error(content):
    with pytest.raises(CircspecError, match="the new figure: error: cannot read"):
        compare(page(""), content, 0)


def test_the_command(points, tmp_path):
    old, new = tmp_path / "old.svg", tmp_path / "new.svg"
    old.write_bytes(points())
    new.write_bytes(points([*ROWS, "cB 5 9 3"]))

    def run(*arguments):
        return CliRunner().invoke(main, ["diff", *map(str, arguments)])

    assert (run(old, old).exit_code, run(old, new).exit_code, run(old, new, "--picture", "a.gif").exit_code) == (
        0,
        1,
        2,
    )
    assert json.loads(run(old, new, "--json").stdout)["layers"][0]["added"] == 1
    assert "gone.svg: error" in run(old, tmp_path / "gone.svg").stderr
    assert "also an input" in run(old, new, "--picture", new).stderr
    run(old, new, "--picture", tmp_path / "diff.svg")
    picture = etree.parse(tmp_path / "diff.svg")
    assert [text.text for text in picture.find(f"{SVG}g[@id='key']").iter(f"{SVG}text")] == [
        "added: 1",
        "unchanged (faded)",
    ]
    run(old, new, "--picture", tmp_path / "diff.png")
    pixels = np.asarray(Image.open(io.BytesIO((tmp_path / "diff.png").read_bytes())).convert("RGB"))
    assert (pixels[:-100] == (0x00, 0x72, 0xB2)).all(axis=2).any()
