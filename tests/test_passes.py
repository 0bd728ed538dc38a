"""What the design promises: a track type is one module, and drawing changes nothing."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from circspec.backends.svg import write_svg
from circspec.compiler.page import list_page
from circspec.compiler.page_drawing import draw_page
from circspec.compiler.pipeline import layer_account
from circspec.ir import Wedges
from tests.support import PLAIN

ROOT = Path(__file__).parents[1]


def example_track():
    """The module that the architecture page shows."""
    return re.search(r"```py\n(.*?)```", (ROOT / "docs/architecture.md").read_text(encoding="utf-8"), re.DOTALL)[1]


def test_a_new_track_type_with_its_own_property_is_one_module_and_one_line(tmp_path):
    shutil.copytree(ROOT / "circspec", tmp_path / "circspec")
    shutil.copytree(ROOT / "scripts", tmp_path / "scripts")
    (tmp_path / "schema").mkdir()
    (tmp_path / "circspec/tracks/needle.py").write_text(example_track())
    registry = tmp_path / "circspec/tracks/__init__.py"
    registry.write_text(registry.read_text().replace('    "panel",\n', '    "panel",\n    "needle",\n'))
    (tmp_path / "rows.txt").write_text("cA 0 0 1 reach=0.4\n")
    (tmp_path / "plot.yaml").write_text(
        PLAIN
        + """
tracks:
  - type: needle
    r0: 100px
    r1: 200px
    data:
      - rows.txt
      - rows: [{chrom: cA, start: 0, end: 0, value: 2, reach: 0.3}, {chrom: cA, start: 0, end: 0, value: 3},
               {chrom: cA, start: 0, end: 0, value: 4}, {chrom: cA, start: 0, end: 0, value: 5}]
    reach: {field: value, domain: [3, 5], range: [0.6, 0.8]}
    rules: [{when: value == 4, set: {reach: 0.1}}]
"""
    )
    program = (
        "from circspec.compiler.build import Build; scene = Build('plot.yaml').compiled.scene;"
        "marks = next(group for group in scene.groups if group.id == 'track-track1').children[1];"
        "print(*(-marks.children[0].numbers[:, 3]).round())"
    )
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(tmp_path)}, "capture_output": True, "text": True}
    assert subprocess.run([sys.executable, "scripts/make_schema.py"], **options).stderr == ""
    done = subprocess.run([sys.executable, "-c", program], **options)
    # From the file's option, the inline row, the scale, the rule and the scale.
    assert done.stdout.split() == ["140.0", "130.0", "160.0", "110.0", "180.0"], done.stderr


def test_drawing_a_layout_again_gives_the_same_scene_and_counts(draw):
    built = draw.plain(
        """
        tracks:
          - {type: tile, data: a.txt, layers: 2, excess: hide, simplify: true}
          - {type: text, data: a.txt, layers: 1, leaders: false}
          - {type: scatter, data: a.txt, value: start, max: 10, simplify: true}
        """,
        a_txt="cA 100 200 name\n" * 9,
    )
    build, said = built.build, list(built.build.log.diagnostics)
    drawing = draw_page(list_page(*build.validated), build.compiled.circles)
    assert write_svg(drawing.scene).decode() == built.figure.svg
    again = [layer_account(layer, counts, None, set()) for layer, counts in drawing.counts]
    assert again == built.report["layers"]
    assert [(each["dropped"], each.get("clamped"), each.get("merged")) for each in again] == [
        ({"no_room": 7}, None, None),
        ({}, None, 8),
        ({}, 9, 8),
    ]
    assert build.log.diagnostics == said


@pytest.mark.parametrize("kind", ["scatter", "histogram", "heatmap", "highlight", "line", "connector"])
def test_merged_marks_are_counted_on_every_radius(draw, kind):
    def merged(radius):
        spec = f"{PLAIN}  radius: {radius}\ntracks: [{{type: {kind}, data: a.txt, simplify: true}}]"
        return draw(spec, a_txt="cA 10 10.1 1\n" * 1000 + "cB 10 10.1 1\n" * 1000).report["layers"][0]["merged"]

    assert merged("{cB: 0.8}") == merged("{}") >= 1996


def test_a_mean_baseline_is_that_of_the_whole_track_on_every_radius(draw):
    track = "{type: histogram, data: a.txt, baseline: mean, min: 0, max: 10, r0: 100px, r1: 200px}"
    built = draw(f"{PLAIN}  radius: {{cB: 0.8}}\ntracks: [{track}]", a_txt="cA 0 100 2\ncB 0 100 8\n")
    bars = [(float(each.r0[0]), float(each.r1[0])) for each in built.batches("track-track1.marks", Wedges)]
    assert sorted(bars) == [(120, 150), (150, 180)]


def test_one_layers_error_does_not_hide_that_of_another_pass(draw):
    faults = draw.faults(
        PLAIN
        + """
tracks:
  - {type: scatter, data: a.txt, color: {field: value, scale: threshold}}
  - {type: scatter, data: a.txt, filter: nothing > 1}
""",
        a_txt="cA 1 2 3\n",
    )
    assert sorted(fault.code for fault in faults) == ["bad_expression", "bad_value"]
