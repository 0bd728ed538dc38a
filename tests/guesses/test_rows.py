"""Headers, bad lines and rows with no position, and what is said about each reading. All data is made up."""

import pytest

from circspec.diagnostics import CircspecError, Log
from circspec.formats import Source, read
from circspec.formats.detection import detect
from circspec.formats.table import Request
from tests.readers.text_support import SAMPLES
from tests.support import PLAIN, run

CHORD = "links: [{type: chord, data: a.tsv}]"


@pytest.mark.parametrize(
    ("text", "sectors", "code"),
    [
        ("medal\tteam\nGold\tAAA\nGold\tAAA\nGold\tBBB\nSilver\tAAA\nSilver\tCCC\n", 5, "guessed_header"),
        ("Medal\tTeam\nGold\tAAA\nGold\tBBB\nSilver\tAAA\n", 4, "guessed_header"),
        ("regulator\tregulated\nTP53\tMDM2\nMYC\tCDK4\n", 4, "guessed_header"),
        ("Person\tFruit\n" + "Anna\tApple\nBob\tPear\nAnna\tPear\n" * 3, 4, "guessed_header"),
        ("Carl\tPlum\nAnna\tApple\nAnna\tPear\n", 5, "ambiguous_header"),
        ("A\tB\nB\tC\nC\tD\n", 4, None),
        ("from\tto\nA\tB\n", 2, None),
    ],
)
def test_a_first_row_of_text_is_a_header_if_it_is_unlike_the_rest(draw, text, sectors, code):
    built = draw(CHORD, a_tsv=text)
    assert len(built.layout["sectors"]) == sectors
    assert [each.code for each in built.figure.diagnostics] == ([code] if code else [])


@pytest.mark.parametrize("title", ["Table S1. Medals won\n", "All medals won\t\n", "Medals won\nby each team\n\n"])
@pytest.mark.parametrize("header", ["", "medal\tteam\n"])
def test_a_title_above_a_table_of_text_is_not_a_row(draw, title, header):
    built = draw(CHORD, a_tsv=title + header + "Gold\tAAA\nGold\tBBB\nSilver\tAAA\nSilver\tBBB\n")
    assert {sector["name"] for sector in built.layout["sectors"]} == {"Gold", "Silver", "AAA", "BBB"}


@pytest.mark.parametrize(
    ("name", "text", "is_guess"),
    [
        ("a.txt", "".join(f"cA\t{at}\t{at * 7 % 5}\n" for at in range(10, 40)), True),
        ("a.depth", "".join(f"cA\t{at}\t{at * 7 % 5}\n" for at in range(10, 40)), False),
        ("a.txt", "cA\t100\t200\tp1\t5\t+\t1.5\t2.5\t3.5\n", True),
        ("a.broadPeak", "cA\t100\t200\tp1\t5\t+\t1.5\t2.5\t3.5\n", False),
        ("a.txt", "cA\tgene1\t1\t10\ncA\tgene2\t21\t30\n", True),
        ("a.gff", "cA\tgene1\t1\t10\ncA\tgene2\t21\t30\n", False),
    ],
)
def test_a_format_that_only_the_rows_suggest_gets_a_note_until_it_is_set(tmp_path, name, text, is_guess):
    (tmp_path / name).write_text(text)
    log, confirmed_log = Log(), Log()
    table = read(tmp_path / name, name, Request(), log)
    assert [each.code for each in log.diagnostics] == (["guessed_format"] if is_guess else [])
    confirmed = read(tmp_path / name, name, Request(format=table.reading.format.what), confirmed_log)
    assert confirmed.rows.equals(table.rows)
    assert not confirmed_log.diagnostics


@pytest.mark.parametrize("text", ["cA 0 10 1\n\ncA x 20 1\n", "cA 0 10 1\n\ncA 10 x 1\n", "cA 0 10 1\n\ncA 10 20 x\n"])
def test_one_bad_line_of_two_is_an_error_at_that_line(draw, text):
    fault = draw.fault(PLAIN + "tracks: [{type: scatter, data: a.txt}]", a_txt=text)
    assert (fault.place.line, "'x'" in fault.message) == (3, True)


@pytest.mark.parametrize(
    "path", [each for each in sorted(SAMPLES.iterdir()) if each.suffix != ".md"], ids=lambda p: p.name
)
def test_one_bad_cell_never_changes_the_format_or_the_other_rows(path, tmp_path):
    text = path.read_text()
    sample = Source(path, path.name).sample
    lines = text.splitlines()
    last, damaged = lines[-1].split(sample.delimiter), tmp_path / "data"
    damaged.write_text(text)
    expected = detect(Source(damaged, "data"), Request()).name
    good = read(damaged, "data", Request(), Log()).rows
    for at in (at for at, cell in enumerate(last) if cell.isdecimal()):
        damaged.write_text("\n".join([*lines[:-1], sample.delimiter.join([*last[:at], "1o0", *last[at + 1 :]]), ""]))
        try:
            table = read(damaged, "data", Request(), Log())
        except CircspecError as fault:
            assert fault.diagnostics[0].place.line == len(lines), (at, str(fault))
        else:
            assert table.reading.format.what == expected, at
            places = [name for name in ("chrom", "start", "end") if name in good.columns]
            assert table.rows.select(places).rows()[:-1] == good.select(places).rows()[:-1], at


@pytest.mark.parametrize(
    ("layer", "text"),
    [
        (
            "links: [{data: a.txt}]",
            "chr1\tstart1\tend1\tchr2\tstart2\tend2\ncA\t1\t2\tcB\t3\t4\ncA\t5\t6\tNA\tNA\tNA\n",
        ),
        ("links: [{data: a.txt}]", "cA 1 2 cB 3 4\n\ncA 5 6 - - -\n"),
        ("tracks: [{type: tile, data: a.txt}]", "chrom,start,end,name\ncA,1,2,x\n,,,y\n"),
        ("tracks: [{type: tile, data: a.txt}]", "chrom,start,end,name\ncA,1,2,x\ncA,,,y\n"),
        ("tracks: [{type: tile, data: a.txt}]", "gene,locus\nx,cA:1-2\ny,NA\n"),
        ("tracks: [{type: tile, data: a.txt}]", "cA\t1\t2\tx\t0\t+\n\ncA\t.\t.\ty\t0\t+\n"),
        ("tracks: [{type: scatter, data: a.txt}]", "chrom pos value\ncA 1 2\ncB NA 3\n"),
    ],
)
def test_a_row_with_no_position_is_counted(draw, layer, text):
    built = draw.plain(layer, a_txt=text)
    assert built.account() == (2, 1, {"missing_position": 1})
    assert [(each.code, each.place.line) for each in built.said()] == [("missing_position", 3)]


def test_inline_rows_keep_their_own_style_beside_one_with_no_position(draw):
    rows = "[{chrom: cA, start: null, end: 2, color: red}, {chrom: cA, start: 1, end: 2, color: blue}]"
    built = draw.plain(f"tracks: [{{type: tile, data: {{rows: {rows}}}}}]")
    assert (built.account(), built.marks().style.fill) == ((2, 1, {"missing_position": 1}), 0x0000FFFF)


@pytest.mark.parametrize("text", ["cA\t1\t2\ncA\t3\t4\ncA\t5\n", "cA 1 2\ncA 3 4\ncA\n"])
def test_a_line_that_is_cut_short_is_an_error(draw, text):
    assert draw.fault(PLAIN + "tracks: [{type: tile, data: a.txt}]", a_txt=text).place.line == 3


def test_explain_gives_each_decision_and_its_evidence(here):
    here.write("", a_txt="g1\t2\t6400000\t6500000\ng2\tX\t9900000\t9990000\n", b_csv="chr,pos,depth\n1,5,9\n")
    lines = [
        " ".join(line.split()) for line in run("read", "a.txt", "--explain", "--genome", "hg38").stdout.splitlines()
    ]
    assert "column chrom column2 column 2 contains names of sectors" in lines
    assert "header none the first row is like the others" in lines
    result = run("read", "b.csv", "--explain", "--one-based", "--columns", "value=depth")
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert {"column start pos the header names it", "column value depth `columns` sets it"} < set(lines)
    assert "positions 1-based, inclusive `one_based` sets it" in lines
    assert "did you mean 'hg38'" in run("read", "a.txt", "--genome", "hg83").stderr


def test_the_report_has_each_file_as_it_was_finally_read(draw):
    built = draw.plain(
        "tracks: [{type: histogram, data: [a.txt, b.csv]}]",
        a_txt="cA 1 2 cB 3 4\n",
        b_csv="chr1,start1,end1,chr2,start2,end2\ncA,1,2,cB,3,4\n",
    )
    first, second = built.report["layers"][0]["sources"]
    assert (first["path"], first["format"], first["guessed"]) == (str(draw.folder / "a.txt"), "links", False)
    assert (second["format"], second["columns"]["chrom2"]) == ("table", "chr2")


def test_a_spec_that_is_not_utf8_gets_a_warning_unless_only_a_comment_shows_it(draw):
    def said(text):
        (draw.folder / "other.yaml").write_bytes(text.encode("gbk"))
        return [(each.code, each.place.line) for each in draw(PLAIN + "extends: other.yaml").said()]

    assert said("# 基因\nfigure: {title: 基因组}\n") == [("guessed_encoding", 2)]
    assert said("# 基因\nfigure: {title: Genome}\n") == []
