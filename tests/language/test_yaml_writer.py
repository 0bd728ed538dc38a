"""What the YAML writer writes, the loader reads back."""

import random
from pathlib import Path

import pytest
import yaml

from circspec.spec.loader import load_text
from circspec.spec.templating import Expander
from circspec.spec.yaml_writer import CommentedMap, Template, spec_lines, spec_text

PIECES = [
    *("no", "Yes", "ON", "y", "null", "~", "true", "12:30", "0o17", "0x1f", "1_000", "1e3", ".5", ".inf", "2001-02-03"),
    *("${x}", "$${x}", "${", "${a.b}", "---", "...", ": ", " #", "- ", "? ", "chr1", "a b", "long name " * 6),
    *" '\"\\,:#[]{}&*!|>%@`?-=./($",
    *"\0\t\n\r\x1b\x7f\x85\xa0\u2028\u2029\ufeff\uffff\U000e0001é染🧬",
]


def loaded(text):
    return Expander([]).expand(load_text(text, "plot.yaml", Path())).plain()


def random_text(draw):
    return "".join(draw.choices(PIECES, k=draw.choice([0, 1, 1, 2, 3, 6])))


def random_value(draw, depth):
    kind = draw.choice(["text", "text", "number", "list", "mapping", "commented"][: 6 if depth else 3])
    if kind == "text":
        return random_text(draw)
    if kind == "number":
        scaled = float(f"{draw.randrange(-99, 99)}e{draw.randrange(-30, 30)}")
        return draw.choice([None, True, False, draw.randrange(-(10**17), 10**17), round(draw.random(), 9), scaled])
    size, inner = draw.choice([(0, 0), (1, depth - 1), (3, depth - 1), (20, 0)])
    if kind == "list":
        return [random_value(draw, inner) for _ in range(size)]
    keys = {random_text(draw): random_value(draw, inner) for _ in range(size)}
    return CommentedMap(keys, [random_text(draw)]) if kind == "commented" and keys else keys


@pytest.mark.parametrize("seed", range(10))
def test_any_spec_loads_to_the_same_values(seed):
    draw = random.Random(seed)
    for _ in range(60):
        spec = CommentedMap({"a": random_value(draw, 3), "b": random_value(draw, 3)}, [random_text(draw)])
        text = spec_text(spec)
        assert loaded(text) == spec, text
        # A YAML 1.1 reader sees the same values, though it leaves `${x}` escaped.
        assert "${" in text or yaml.safe_load(text) == spec, text


@pytest.mark.parametrize("text", PIECES)
def test_text_stays_text_as_a_key_a_value_and_an_item(text):
    spec = CommentedMap({text: text, "flow": [text, {text: text}]})
    assert loaded(spec_text(spec)) == spec


def test_only_a_template_refers_to_a_parameter():
    spec = CommentedMap({"params": {"x": 3}, "a": Template("${x}"), "b": "${x}"})
    assert loaded(spec_text(spec)) == {"a": 3, "b": "${x}"}


def test_a_lone_surrogate_is_replaced():
    assert loaded(spec_text(CommentedMap({"a": "b\udc80"}))) == {"a": "b\ufffd"}


def test_comments_paths_and_the_owner_of_each_line():
    track = CommentedMap({"type": "tile", "data": Path("/data/a.bed")}, ["First.\nSecond."])
    spec = CommentedMap({"tracks": [track], "links": [CommentedMap({}, ["Only a comment."])]}, ["Top."])
    lines = spec_lines(spec, lambda path: path.name)
    assert [line.text for line in lines] == [
        "# Top.",
        "",
        "tracks:",
        "  # First.",
        "  # Second.",
        "  - {type: tile, data: a.bed}",
        "",
        "links: []",
        "  # Only a comment.",
    ]
    assert [(at, line.within) for at, line in enumerate(lines) if line.within] == [(5, (track,))]
