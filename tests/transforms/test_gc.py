"""`gc`, on made-up sequences."""

import numpy as np
import pytest

from circspec.formats.io import compression
from tests.readers.trial import output_of
from tests.transforms.steps import cells, spec, values, written

FASTA = ">s\nGGGCatNNNNNN\nNNCCAAAA\n>gap\nNNNN\n"


def gc(draw, step, fasta=FASTA, more="", keys=""):
    return draw(spec(f"{{gc: {step}}}", "a.fa", keys, "heatmap", f"{{karyotype: a.fa{more}}}"), a_fa=fasta)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("content", [1, 0, None, 1, 0]),
        ("skew", [0.5, 0, None, -1, 0]),
        ("cumulative_skew", [0.5, 0.5, None, -0.5, -0.5]),
    ],
)
def test_n_is_missing_and_not_zero(draw, kind, expected):
    built = gc(draw, f"{kind}, window: 4")
    assert (values(built, "s"), values(built, "gap")) == (expected, [None])


def test_a_sequence_with_no_known_base_is_told_of(draw):
    built = draw(spec("{gc: content, window: 4}", "a.fa", ideograms="{karyotype: a.fa}"), a_fa=FASTA)
    assert (built.account(), [each.place.line for each in built.said()]) == ((2, 1, {"missing_value": 1}), [4])


@pytest.mark.parametrize(("more", "expected"), [("", [2 / 3, 1 / 4, 0, 0]), (", circular: true", [0.5, 0.25, 0, 0.25])])
def test_sliding_windows_tile_the_sequence(draw, more, expected):
    built = gc(draw, "content, window: 4, step: 2", ">s\nGGAAAAAA\n", more)
    assert (values(built, "s"), cells(built, "start", "end")) == (expected, [(0, 2), (2, 4), (4, 6), (6, 8)])


def test_a_region_has_the_values_of_the_whole(draw):
    built = gc(draw, "cumulative_skew, window: 4", more=", show: 's:12-20'")
    assert (values(built, "s"), built.account()) == ([-0.5, -0.5], (2, 1, {"hidden": 1}))


def test_names_go_through_aliases_and_the_window_suits_the_figure(draw):
    sectors = "{sectors: [{name: chr1, length: 300}]}"
    built = draw(spec("{gc: content}", "a.fa", kind="line", ideograms=sectors), a_fa=">1\n" + "GA" * 150 + "\n")
    assert len(cells(built)) == 300
    assert values(built, "chr1") == pytest.approx([0.5] * 300, abs=0.01)


@pytest.mark.parametrize("sizes", ["window: 4, step: 5", "window: 2.5", "window: false"])
def test_sizes_that_make_no_sense(draw, sizes):
    fault = draw.fault(spec(f"{{gc: skew, {sizes}}}", "a.fa", ideograms="{karyotype: a.fa}"), a_fa=FASTA)
    assert fault.code == "bad_transform"


def test_content_equals_that_of_bedtools_across_chunks(draw, tmp_path, monkeypatch):
    monkeypatch.setattr(compression, "CHUNK_BYTES", 170)
    letters = np.random.default_rng(3).choice(list("ACGTacgt"), (2, 20, 50))
    fasta = "".join(f">s{at}\n" + "".join("".join(line) + "\n" for line in own) for at, own in enumerate(letters))
    built = gc(draw, "content, window: 90, step: 30", fasta)
    windows = [(name, max(int(a) - 30, 0), min(int(b) + 30, 1000)) for name, a, b, _ in cells(built)]
    (tmp_path / "w.bed").write_text(written(windows))
    lines = output_of("bedtools", "nuc", "-fi", tmp_path / "a.fa", "-bed", tmp_path / "w.bed").decode().splitlines()
    assert [row[3] for row in cells(built)] == pytest.approx([float(line.split()[4]) for line in lines[1:]], abs=1e-6)
