"""Rows with mixed tabs and spaces, and with comments. All data is made up."""

import pytest

from circspec.formats.text import loading
from tests.readers.text_support import LINK, PLACE, Reader

ROWS_ABOVE = pytest.mark.parametrize("above", [0, 3, 3000])


@pytest.fixture
def reader(tmp_path):
    return Reader(tmp_path)


def among(usual, odd, above):
    return f"{usual}\n" * above + f"{odd}\n" + f"{usual}\n" * 3


@ROWS_ABOVE
@pytest.mark.parametrize("mark", ["\t", " "])
@pytest.mark.parametrize(
    "odd",
    [
        "b 10 20 7 color=red",
        "b\t10\t20\t7 color=red",
        "b 10\t20\t7\tcolor=red",
        "b\t10 20\t7\tcolor=red",
        "b\t10\t20 7\tcolor=red",
        "b\t\t10\t\t20\t7\tcolor=red",
        "\tb\t10\t20\t7\tcolor=red",
        " b \t 10\t20\t7  color=red ",
        "b\t10\t20\t7\tcolor=red #first",
        "b\t10\t20\t7\tcolor=red #ff0000 before",
        "b\t10\t20\t7\tcolor=red\t# one, two\tthree",
        'b 10 20 7 color=red # "quoted" z=3',
    ],
)
@pytest.mark.parametrize("usual", ["a 1 2 5", "a 1 2 5 color=blue"])
def test_a_row_of_values_is_split_at_any_blanks(reader, usual, odd, mark, above):
    rows = reader(among(usual.replace(" ", mark), odd, above), shape="intervals", fourth="value").rows
    assert rows.select(*PLACE, "value", "color").row(above) == ("b", 10, 20, 7, "red")
    assert (rows.height, "z" in rows.columns, reader.codes) == (above + 4, False, [])


@ROWS_ABOVE
@pytest.mark.parametrize("mark", ["\t", " "])
@pytest.mark.parametrize("comment", [" #x", " # x", " #2", "\t# 2 reads", " #"])
def test_a_comment_after_a_value_is_dropped(reader, comment, mark, above):
    content = among("a 1 2 5", "b 10 20 7", above).replace(" ", mark).replace("7", "7" + comment)
    assert reader.rows(content, "value", shape="intervals", fourth="value")[above] == (7,)


@ROWS_ABOVE
@pytest.mark.parametrize(
    "odd",
    [
        "b\t10\t20\tc\t30\t40 color=red",
        "b 10 20\tc 30 40\tcolor=red",
        "b\t10\t20 c\t30\t40\tcolor=red # why",
        "b 10 20 c 30 40 id=3,color=red",
    ],
)
def test_a_link_is_split_at_any_blanks(reader, odd, above):
    rows = reader.rows(among("a\t1\t2\ta\t5\t6", odd, above), *LINK, "color", shape="links")
    assert rows[above] == ("b", 10, 20, "c", 30, 40, "red")


def test_a_link_on_two_lines_is_split_at_any_blanks(reader):
    usual = "".join(f"k{at}\ta\t1\t2\nk{at}\tb\t3\t4\n" for at in range(300))
    rows = reader.rows(usual + "x b\t10\t20 color=red # why\nx\tc 30\t40\n", *LINK, "color", shape="links")
    assert rows[-1] == ("b", 10, 20, "c", 30, 40, "red")


@pytest.mark.parametrize("above", [0, 3, 300])
@pytest.mark.parametrize(
    "odd", ["chr -\tb\tmy b\t0\t90\tred", "chr\t-\tb\tmy b\t0\t90 red", "chr - b\tmy b\t0 90\tred # the last"]
)
def test_a_karyotype_is_split_at_any_blanks_and_keeps_its_labels(reader, odd, above):
    lines = [f"chr\t-\tc{at}\tC\t0\t50\tblue\n" for at in range(above + 3)]
    lines.insert(above, f"{odd}\n")
    found = reader("".join(lines), shape="sectors").sequences[above]
    assert (found.name, found.label, found.end, found.color) == ("b", "my b", 90, "red")


@ROWS_ABOVE
@pytest.mark.parametrize("label", ["my gene", "5 prime end", "contig #3", "Clone # 5", "#12", "contig1 length=500"])
@pytest.mark.parametrize("tail", ["", " color=red", "\tcolor=red # why"])
def test_a_label_between_tabs_keeps_its_words(reader, label, tail, above):
    if tail == " color=red" and not label.replace(" ", "").isalnum():
        tail = "\tcolor=red"
    content = among("a\t1\t2\tgene", f"b\t10\t20\t{label}{tail}", above)
    assert reader.rows(content, "name", shape="intervals", fourth="name")[above] == (label,)


@pytest.mark.parametrize("mark", ["\t", " "])
def test_a_colour_is_a_cell_and_not_a_comment(reader, mark):
    content = "a 1 2 5 #ff0000\na 3 4 6 #00ff00\n".replace(" ", mark).replace("00\n", "00 # green\n")
    assert reader.rows(content, "column5") == [("#ff0000",), ("#00ff00",)]


def test_spaces_inside_names_and_positions_stay_there(reader):
    content = "a\t1\t2\nLG 1\t1 200\t2 400\nb\t5 kb\t6 kb\n"
    assert reader.rows(content, shape="intervals")[1:] == [("LG 1", 1200, 2400), ("b", 5000, 6000)]


def test_names_with_a_number_after_a_space_are_no_links(reader):
    assert reader.rows("Chr 1\t10\t20\t5\t6\nChr 2\t30\t40\t5\t6\n") == [("Chr 1", 10, 20), ("Chr 2", 30, 40)]


def test_an_empty_cell_is_still_a_missing_one(reader):
    table = reader("a\t1\t2\t5\na\t\t20\t50\na\t3\t4\t5\n", shape="intervals", fourth="value")
    assert (table.rows.height, table.skipped) == (2, {"missing_position": 1})


def test_a_table_with_a_header_keeps_its_hashes_and_may_have_a_comment(reader):
    content = "chrom\tstart\tend\tnote\t# reads\na\t1\t2\tgene # one\t5 # checked\n"
    assert reader.rows(content, "note", "reads") == [("gene # one", 5)]


def test_with_a_stated_tab_a_cell_is_taken_whole(reader):
    content = "a\t1\t2\tone # two color=red\n"
    assert reader.rows(content, "name", delimiter="tab") == [("one # two color=red",)]


@pytest.mark.parametrize(
    "row", ["a\t1\t2\t5", "a\t1\t2\tmy gene\tcolor=#ff0000", "a 1 2 5 #ff0000", "a\t1\t2\tmy gene\t#ff0000"]
)
def test_a_regular_file_is_not_read_line_by_line(reader, monkeypatch, row):
    monkeypatch.delattr(loading, "numbered_lines")
    assert reader("# made up\n" + f"{row}\n" * 3000).rows.height == 3000


def test_the_stated_format_keeps_circos_order_and_says_nothing(reader):
    backwards = "a 900 100 1\na 800 50 2\na 700 20 3\n"
    assert (reader.rows(backwards, format="circos", shape="intervals", fourth="value")[0], reader.codes) == (
        ("a", 900, 100),
        [],
    )
    assert (reader.rows("a 5 5 1\na 9 9 2\n", format="circos")[0], reader.codes) == (("a", 5, 5), [])


def test_the_stated_format_still_reads_a_position_and_a_value(reader):
    content = "".join(f"a {at}000 {at}\n" for at in range(1, 9))
    rows = reader.rows(content, "value", format="circos", shape="intervals", fourth="value")
    assert (rows[:2], reader.codes) == ([(1,), (2,)], ["position_and_value"])
