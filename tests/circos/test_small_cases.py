"""Small configurations on which Circos does something unexpected. They are in `small`, and their data is made up."""

import random
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from circspec.diagnostics import Log
from circspec.formats import read
from circspec.formats.table import Request
from circspec.tools.circos import translate
from tests.circos.compare import compare
from tests.circos.conftest import Imported
from tests.circos.test_import import VALUES, plot
from tests.support import colors

SMALL = Path(__file__).parent / "small"
NOT_COMPARED = (
    "blanks-karyotype",  # it has so little ink that the edges of its bands decide
    "counter-named-as-type",  # Circos counts twice
    "ideogram-stroke",  # Circos's SVG differs from its PNG
    "rand-in-two-rules",
)


@pytest.fixture
def case(tmp_path):
    def run(name):
        translation = translate(SMALL / name / "circos.conf", tmp_path)
        (path := tmp_path / "plot.yaml").write_text(translation.text)
        return Imported(path, translation.diagnostics)

    return run


def fills(result, layer="track-track1.marks"):
    return colors(result.built.batches(layer)[0].style.fill)


@pytest.mark.skipif(not shutil.which("circos"), reason="needs Circos")
@pytest.mark.parametrize("name", sorted(each.name for each in SMALL.iterdir() if each.name not in NOT_COMPARED))
def test_the_figure_is_the_one_that_circos_draws(tmp_path, name):
    shutil.copytree(SMALL / name, tmp_path, dirs_exist_ok=True)
    # Debian's Circos finds its own files only without their folder.
    source = tmp_path / "circos.conf"
    source.write_text(source.read_text().replace("include etc/", "include "))
    assert compare(tmp_path, "circos").passed


@pytest.mark.parametrize(("name", "kinds"), [("blanks-highlight", [0, 1, 0]), ("comment-options", [0, 1, 2])])
def test_options_after_a_space_or_before_a_comment_colour_their_rows(case, name, kinds):
    result = case(name)
    found = fills(result)
    assert ([list(dict.fromkeys(found)).index(each) for each in found], result.warnings) == (kinds, [])
    assert "#000000" not in found


def test_a_karyotype_and_links_may_mix_tabs_and_spaces(case):
    assert [each["name"] for each in case("blanks-karyotype").built.layout["sectors"]] == ["a", "b"]
    assert len(set(fills(case("blanks-links"), "links-link1"))) == 2


def test_a_counter_named_as_its_type_counts_once_with_a_warning(case):
    result = case("counter-named-as-type")
    assert np.diff([each["r1"] for each in result.spec["tracks"]]) == pytest.approx([-0.094] * 2, abs=1e-3)
    assert all("by two in Circos" in message for _, message in result.warnings) and result.warnings


def test_an_outline_needs_a_colour(case, imported):
    assert "stroke" not in case("ideogram-stroke").spec["ideograms"]
    highlight = "<highlights> ; <highlight> ; file = a.txt ; stroke_color = undef ; stroke_thickness = 3"
    assert "stroke" not in imported(f"{highlight} ; </highlight> ; </highlights>", a_txt=VALUES).text


def test_each_rand_is_a_separate_draw(case):
    counts = Counter(fills(case("rand-in-two-rules")))
    assert sorted(count / counts.total() for count in counts.values()) == pytest.approx([0.24, 0.36, 0.4], abs=0.1)


def test_a_record_limit_counts_half_of_a_hidden_link(case):
    assert case("record-limit-two-line").built.account()[1] == 2


def test_a_record_limit_does_not_count_rows_outside_the_ideograms(imported):
    shown = "chromosomes_display_default = no ; chromosomes = cA:120-900"
    assert imported(f"{shown} ; {plot('type = scatter ; record_limit = 2')}", a_txt=VALUES).built.account()[1] == 2


def test_a_rule_sees_the_size_before_trimming(case):
    first, past_the_end, small = fills(case("rule-size-trimmed"))
    assert first == past_the_end != small


def test_tiles_with_one_start_take_lanes_in_the_order_of_the_file(case):
    radii = case("tile-ties").built.marks().r0
    assert np.unique(radii, return_inverse=True)[1].tolist() == [0, 1, 2, 0, 1, 0]


def test_tiles_take_lanes_by_z_first(imported):
    result = imported(plot("type = tile"), a_txt="cA 0 500 z=5\ncA 100 200\ncA 600 700\n")
    marks = result.built.marks()
    assert np.unique(marks.r0, return_inverse=True)[1].tolist() == [0, 0, 1]


def test_links_on_two_lines_are_drawn_in_the_order_of_their_ids(case):
    details = case("two-line-order").built.batches("links-link1")[0].style.details
    assert details.table["name"].gather(details.row).to_list() == ["k10", "k9"]


@pytest.mark.parametrize(
    ("settings", "rows", "keys", "labels"),
    [
        ("", "cA\t0\t9\tone\n", {}, ["one"]),
        ("", "cA\t0\t9\tone id=5\ncB\t0\t9\ttwo\n", {"delimiter": "whitespace"}, ["one", "two"]),
        ("", "cA 0 9 one #2 of 3\ncB 0 9 two\n", {"format": "circos", "delimiter": "whitespace"}, ["one", "two"]),
        (r"file_delim* = \t", "cA\t0\t9\tone two\n", {}, ["one two"]),
        (r"file_delim* = \t", "cA\t0\t9\tone z=2\n", {"delimiter": "tab"}, ["one z=2"]),
    ],
)
def test_a_spec_says_how_to_read_a_file_only_if_it_must(imported, settings, rows, keys, labels):
    karyotype = "chr\t-\tcA\tA\t0\t1000\tred\nchr\t-\tcB\tB\t0\t800\tblue\n"
    result = imported(f"{plot('type = text ; r0 = 0.5r')} ; {settings}", a_txt=rows, karyotype_txt=karyotype)
    assert result.spec["tracks"][0]["data"] == ({"path": "../a.txt", **keys} if keys else "../a.txt")
    assert (result.built.texts("track-track1"), result.warnings) == (labels, [])


@pytest.mark.parametrize(
    ("kind", "rows"),
    [
        ("scatter", "cA 5 5 1\ncA 9 9 2\n"),
        ("scatter", "cA 900 100 1\ncA 800 50 2\ncA 700 20 3\n"),
        ("histogram", "cA\t0\t9\t1,5\ncA\t10\t19\t2,5\n"),
        ("highlight", "cA 5 5\ncA 6 6\ncA 7 7\ncA 8 8\n"),
        ("scatter", "#chr end start value\ncA 1 5 1\ncA 6 9 2\n"),
    ],
)
def test_an_imported_spec_guesses_nothing(imported, kind, rows):
    result = imported(plot(f"type = {kind}"), a_txt=rows)
    assert (result.built.said(), result.built.account()[2], result.warnings) == ([], {}, [])


def test_rows_that_circos_skips_for_their_spelling_get_a_warning(imported):
    karyotype = "chr - Chr01 1 0 1000 red\nchr - Chr02 2 0 800 blue\n"
    result = imported(plot("type = scatter"), a_txt="Chr01 0 9 1\n2 0 9 2\n", karyotype_txt=karyotype)
    assert ("'2' on Chr02" in result.warnings[0][1], result.built.said()) == (True, [])


@pytest.mark.parametrize("seed", range(8))
def test_any_blanks_and_comments_are_read_as_circos_reads_them(imported, seed):
    draw = random.Random(seed)
    usual, rows, lines = draw.choice("\t "), [], []
    for at in range(250):
        rows.append(["cA", str(at), str(at + 1), f"g{at}", *draw.choice([[], ["id=4"], ["z=2,id=5"]])])
        is_odd = draw.random() < (0.01, 0.5)[seed % 2]
        blanks = [draw.choice(["\t", " ", "\t\t", " \t"]) if is_odd else usual for _ in rows[-1]]
        comment = draw.choice(["", "#x y", "#3", "# 3\tz=1"]) if is_odd else ""
        lines.append(("".join(map(str.__add__, rows[-1], blanks)) + comment).rstrip())
    result = imported(plot("type = text"), a_txt="\n".join(lines))
    data = result.spec["tracks"][0]["data"]
    keys = {key: value for key, value in data.items() if key != "path"} if isinstance(data, dict) else {}
    table = read(result.path.parents[1] / "a.txt", "a.txt", Request("intervals", "name", **keys), Log())
    found = table.rows.select("start", "name", "id").rows()
    assert found == [(int(row[1]), row[3], int(row[4][-1]) if row[4:] else None) for row in rows]
