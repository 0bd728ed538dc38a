"""Large layers are worked on in threads, and that changes nothing but the time. The data is made up."""

import subprocess
import sys

import pytest

import circspec
from circspec.backends import markup
from circspec.common import threads

TYPES = ("scatter", "histogram", "text", "heatmap", "line")


@pytest.fixture
def spec(tmp_path):
    for at, kind in enumerate(TYPES):
        rows = [f"chr1\t{row * 1000}\t{row * 1000 + 900}\t{row % 7}" for row in range(4000 // (at + 1) ** 2)]
        (tmp_path / f"{kind}.tsv").write_text("\n".join([*rows, f"unknown{at}\t1\t2\t3"]) + "\n")
    tracks = [{"type": kind, "data": str(tmp_path / f"{kind}.tsv")} for kind in TYPES]
    return {"ideograms": {"genome": "hg38"}, "tracks": tracks}


def test_threads_give_the_same_figure_and_the_same_messages(spec, monkeypatch):
    alone = circspec.build(spec)
    monkeypatch.setattr(threads, "_MANY_ROWS", 1)
    together = circspec.build(spec)
    assert len(alone.diagnostics) >= len(TYPES)
    assert together.report == alone.report
    assert together.svg == alone.svg
    assert together.inputs == alone.inputs


def test_threads_report_the_errors_of_all_layers_in_order(spec, monkeypatch):
    monkeypatch.setattr(threads, "_MANY_ROWS", 1)
    for at, track in enumerate(spec["tracks"]):
        track["filter"] = f"missing{at} > 0"
    with pytest.raises(circspec.CircspecError) as raised:
        circspec.build(spec)
    errors = [each.message for each in raised.value.diagnostics if each.severity == "error"]
    assert [f"missing{at}" in message for at, message in enumerate(errors)] == [True] * len(TYPES)


def test_numbers_that_are_looked_up_equal_those_that_are_formatted(spec, monkeypatch):
    formatted = circspec.build(spec).svg
    monkeypatch.setattr(markup, "_MANY", 1)
    assert circspec.build(spec).svg == formatted


def test_polars_knows_numpy_before_any_thread_starts():
    code = "import sys, polars, circspec.formats; assert 'ndarray' in vars(sys.modules[polars.Series.__module__].np)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
