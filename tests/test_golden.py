"""Figures compared byte for byte: one tiny spec for each behaviour, and the gallery. `make golden` rewrites them."""

import difflib
import os
import re
import shlex
from itertools import islice
from pathlib import Path

import pytest
from lxml import etree
from svgwrite.validator2 import get_validator

from circspec import build
from circspec.tools.init.recipes import all_recipes
from circspec.tracks import TRACK_TYPES
from tests.support import run

ROOT = Path(__file__).parents[1]
TINY = {spec: spec.with_suffix(".svg") for spec in sorted(ROOT.glob("tests/golden/*.yaml"))}
GALLERY = {spec: ROOT / "docs/gallery" / f"{spec.stem}.svg" for spec in sorted(ROOT.glob("specs/*.yaml"))}
PAGE = (ROOT / "docs/gallery.md").read_text(encoding="utf-8")
COMMANDS = {name: shlex.split(words) for words, name in re.findall(r"`circspec (draw .*?) -o (\w+)\.svg`", PAGE)}


@pytest.mark.parametrize(
    ("spec", "golden"), (TINY | GALLERY).items(), ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_a_figure_is_its_golden(spec, golden):
    figure = build(spec)
    assert [str(each) for each in figure.diagnostics if each.severity != "note"] == []
    assert_is_golden(figure.svg, golden)


@pytest.mark.parametrize("name", all_recipes())
def test_a_recipe_draws_its_figure_in_the_gallery(name, monkeypatch):
    monkeypatch.chdir(ROOT / "specs/data")
    result = run(*COMMANDS[name], "--strict", "-o", "-")
    assert (result.exit_code, f"The recipe is '{name}'" in result.stderr) == (0, True), result.stderr
    assert_is_golden(result.stdout, ROOT / f"docs/gallery/recipes/{name}.svg")


def assert_is_golden(svg, golden):
    if os.environ.get("UPDATE_GOLDENS"):
        golden.write_bytes(svg.encode())
    expected = golden.read_bytes().decode()
    if svg != expected:
        changes = difflib.unified_diff(expected.split("\n"), svg.split("\n"), golden.name, "now", lineterm="", n=1)
        shown = "\n".join(line[:200] for line in islice(changes, 40))
        pytest.fail(f"{shown}\nIf the change is meant, run `make golden` and look at the figure.", pytrace=False)


@pytest.mark.parametrize("golden", TINY.values(), ids=lambda path: path.stem)
def test_a_golden_is_valid_svg_1_1(golden):
    validator = get_validator("full", debug=True)
    for element in etree.parse(golden).iter():
        name = etree.QName(element).localname
        attributes = {
            key.replace("{http://www.w3.org/1999/xlink}", "xlink:"): value for key, value in element.attrib.items()
        }
        validator.check_all_svg_attribute_values(name, attributes)
        assert all(validator.is_valid_children(name, etree.QName(child).localname) for child in element)


def test_every_track_type_has_a_golden():
    assert TRACK_TYPES.keys() - {"panel"} <= {spec.stem for spec in TINY}


def test_the_gallery_is_small_and_all_in_the_docs():
    for spec in GALLERY:
        assert len(spec.read_text(encoding="utf-8").splitlines()) <= 40
        assert f"gallery/{spec.stem}.svg" in PAGE
    assert sum(path.stat().st_size for path in ROOT.glob("specs/data/**/*")) < 3_000_000
