"""Circos's karyotypes, data, links and option strings."""

import random

import polars as pl
import pytest

from circspec.formats.table import LINE, VALUES, Band, Sequence
from circspec.formats.text import loading
from tests.readers.text_support import LINK, PLACE, sample


def test_karyotype_gives_labels_colours_and_bands():
    bands = (Band(0, 400, "p1", "gneg"), Band(400, 1000, "q1", "gpos50"))
    assert sample("karyotype.txt", shape="sectors").sequences == (
        Sequence("cA", 1000, label="Alpha", color="red", bands=bands),
        Sequence("cB", 800, label="Beta", color="10,20,30"),
    )


def test_karyotype_keeps_tabbed_labels_and_numeric_names(reader):
    (only,) = reader("chr\t-\t01\tLinkage group 1\t0.5\t9.5\tred\n", shape="sectors").sequences
    assert only == Sequence("01", 9.5, 0.5, "Linkage group 1", "red")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("chr - cA A 0 5 red", "twice"),
        ("chr - cC C 9 5 red", "before it starts"),
        ("chrr - cC C 0 5 red", "chr or band"),
    ],
)
def test_karyotype_faults(reader, line, words):
    fault = reader.error(f"chr - cA A 0 9 red\nchr - cB B 0 9 red\n{line}\n", shape="sectors")
    assert (fault.place.line, words in fault.message) == (3, True)


def test_a_band_on_no_chromosome_is_announced(reader):
    reader("chr - cA A 0 9 red\nband cAA p p 0 5 gneg\n", shape="sectors")
    assert "'cA'" in reader.log.diagnostics[0].hint


def test_positions_and_names_are_kept_as_written(reader):
    assert reader.rows("01 4800 150\n1 -5 9007199254740992\n") == [("01", 4800, 150), ("1", -5, 2**53)]
    assert reader.rows("a 0.1 0.30000000000000004\n") == [("a", 0.1, 0.30000000000000004)]
    assert "2^53" in reader.error("a 1 9007199254740999\n").message


def test_the_fourth_column_is_what_the_layer_asks(reader):
    assert reader.rows("cA 1 2 007\n", "name", fourth="name") == [("007",)]
    assert reader.rows("cA 1 2 007\n", "value") == [(7,)]
    assert reader.rows("cA 1 2 abc 5 x\n", "name", "column5", "column6") == [("abc", 5, "x")]
    fault = reader.error("cA 1 2 5\ncA 3 4 abc\n", fourth="value")
    assert (str(fault.place), fault.place.text) == ("data.txt:2:8", "cA 3 4 abc")


def test_one_word_among_values_is_never_silent(reader):
    assert reader.rows("cA 1 2 5\n" * 9 + "cA 3 4 5x\n", "name")[-1] == ("5x",)
    assert reader.codes == ["text_in_values"]


def test_missing_values_are_null(reader):
    cells = ["NA", "NaN", ".", "", "inf", "Inf", "#N/A", "2"]
    content = "".join(f"cA\t1\t2\t{cell}\n" for cell in cells)
    assert reader(content, fourth="value").rows["value"].to_list() == [None] * 7 + [2]


def test_values_that_begin_after_many_missing_ones(reader):
    for gap in (".", ""):
        assert reader(f"cA\t1\t2\t{gap}\n" * 300 + "cA\t1\t2\t7\n").rows["value"].to_list() == [None] * 300 + [7]
    assert reader("cA\t1\t2\t.\n").rows.columns == [*PLACE, LINE]


def test_a_comment_that_recites_the_format_is_not_a_header(reader):
    assert reader.rows("#chr start end [options]\ncA 1 2 0.5\n", "value") == [(0.5,)]
    assert reader.rows("# id chr start end\na cA 1 2\na cB 3 4\n", "chrom2", shape="links") == [("cB",)]
    assert reader.rows("# chr start end gc\ncA 1 2 0.5\n", "gc") == [(0.5,)]


def test_stacked_values(reader):
    rows = reader("cA 0 9 1,2,3\ncA 9 19 0.5,NA,1 fill_color=red,blue\n", fourth="value").rows
    assert rows.select("value", VALUES).rows() == [(6, [1, 2, 3]), (1.5, [0.5, None, 1])]
    assert rows["_option_fill_color"].to_list() == [None, "red,blue"]
    assert reader.rows("cA 0 9 100,200\ncA 9 19 300,400\n", "value") == [(300,), (700,)]


def test_a_comma_that_may_be_a_decimal_mark(reader):
    content = "cA\t0\t9\t1,5\ncA\t9\t19\t2,25\n"
    assert (reader.rows(content, "value"), reader.codes) == ([(6,), (27,)], ["ambiguous_comma"])
    assert (reader.rows(content, "value", decimal=","), reader.codes) == ([(1.5,), (2.25,)], [])
    assert (reader.rows(content, "value", decimal="."), reader.codes) == ([(6,), (27,)], [])
    assert reader.rows(content, "value", name="a.bedgraph") == [(1.5,), (2.25,)]


@pytest.mark.parametrize(
    "options",
    [
        "color=(255,0,0),z=5",
        "color=[255,0,0],z=5",
        "Color=255,0,0,Z=5",
        "z=1,color=(255,0,0), z=5,",
        "z=5 color=255,0,0",
    ],
)
@pytest.mark.parametrize("start", ["cA 1 2", "cA 1 2 0.5", "cA 1 2 cB 3 4"])
def test_option_strings(reader, start, options):
    assert reader.rows(f"{start} {options}\n", "_option_color", "_option_z", "z") == [("255,0,0", "5", 5)]


def test_options_never_displace_standard_columns(reader):
    rows = reader("cA 1 2 3 value=9,start=7,url=x?a=b\ncA 1 2 color=red\n").rows
    assert rows.select("start", "value", "url", "color").rows() == [(1, 3, "x?a=b", None), (1, None, None, "red")]


def test_repeated_option_strings_stay_with_their_rows(reader):
    lines = [f"cA {n} {n} 1" + (f" z={n % 7}" if n % 3 else "") for n in range(12_000)]
    assert reader("\n".join(lines)).rows["z"].to_list() == [n % 7 if n % 3 else None for n in range(12_000)]


def test_labels_of_several_words(reader):
    assert reader.rows("cA\t1\t2\theat shock 70\tcolor=red\ncA\t3\t4\tx 1\n", "name") == [("heat shock 70",), ("x 1",)]
    spaced = "cA 1 2 heat shock 70 color=red\ncA 3 4 x\n"
    assert reader.rows(spaced, "name", "color", fourth="name") == [("heat shock 70", "red"), ("x", None)]


def test_links_on_two_lines(reader):
    rows = sample("paired_links.txt", shape="links").rows
    assert rows.select(*LINK, LINE).rows() == [("cA", 100, 200, "cB", 700, 600, 1), ("cA", 300, 400, "cA", 800, 900, 2)]
    assert reader.rows("7 1 10 20\n7 2 30 40\n", *LINK, shape="links") == [("1", 10, 20, "2", 30, 40)]
    assert reader.error("a cA 1 2\nb cA 1 2\na cB 3 4\n", shape="links").place.line == 2


def test_a_backwards_link_end_keeps_its_bases_when_one_based(reader):
    assert reader.rows("cA 11 20 cB 40 31\n", *LINK, shape="links", one_based=True) == [("cA", 10, 20, "cB", 40, 30)]


def test_six_numbers_are_a_link_or_values_as_the_layer_asks(reader):
    assert reader.rows("1 10 20 2 30 40\n", "chrom2", shape="links") == [("2",)]
    assert reader.rows("1 10 20 2 30 40\n", "value", "column6", shape="intervals", fourth="value") == [(2, 40)]
    assert reader.rows("cA 10 cB 30\n", *LINK, shape="links") == [("cA", 10, 10, "cB", 30, 30)]
    assert reader.error("cA 10 20 0.5\n", shape="links").code == "wrong_shape"


def test_positions_without_ends(reader):
    assert reader.rows("cA 5\ncA 9\n") == [("cA", 5, 5), ("cA", 9, 9)]
    depths = "cA 500 3\ncA 900 0\ncA 950 2.5\n"
    assert reader.rows(depths, *PLACE, "value", fourth="value")[0] == ("cA", 500, 500, 3)
    assert reader.rows("leaf1 0.5\nleaf2 2\n", "chrom", "value", shape="intervals", whole_sectors=True)[1] == (
        "leaf2",
        2,
    )


def test_sectors_from_intervals(reader):
    assert reader("cA 5 9\ncB 1 4\ncA 2 30\n", shape="sectors").sequences == (Sequence("cA", 30), Sequence("cB", 4))
    assert reader("cA 5 9\ncB 0 4\n", shape="sectors").sequences == (Sequence("cA", 9, 5), Sequence("cB", 4))


@pytest.mark.parametrize("seed", range(12))
def test_the_fast_and_the_careful_path_agree(reader, monkeypatch, seed):
    chance = random.Random(seed)
    mark = chance.choice(["\t", " ", ";"])
    oddities = ["", "# a remark", "track name=x", f"cA{mark}1e+03{mark}2000{mark}NA", f'"cB"{mark}1{mark}2{mark}3']
    lines = [mark.join([f"c{n % 3}", str(n), str(n + 5), f"{chance.random():.3f}"]) for n in range(260)]
    for odd in chance.sample([*oddities, "cA  1 2 3" if mark != ";" else "cA; 1; 2; 3", lines[0] + mark + "z=1"], 2):
        lines.insert(chance.randrange(1, 260), odd)
    fast = reader("\n".join(lines)).rows
    monkeypatch.setattr(loading, "_read_regular", lambda *_: None)
    assert reader("\n".join(lines)).rows.equals(fast)
    assert fast.height == sum(line[:1] in ('"', "c") for line in lines)
    assert fast.schema["start"] == pl.Int64
