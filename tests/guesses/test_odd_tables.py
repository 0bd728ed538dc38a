"""Tables in the shapes that papers and pipelines leave behind. All data is made up."""

import pytest

from circspec import formats
from circspec.diagnostics import CircspecError, Log
from circspec.formats.table import Request
from tests.guesses.test_columns import NAMED, TWO, codes, confirmed, rows_of

TILES = "tracks: [{type: tile, data: a.txt}]"
LINKS = "links: [{data: a.txt}]"


@pytest.fixture
def read_text(tmp_path):
    def read(text, **keys):
        (tmp_path / "a.txt").write_text(text)
        return formats.read(tmp_path / "a.txt", "a.txt", Request(**keys), Log())

    return read


def tabs(text):
    return text.replace("|", "\t")


@pytest.mark.parametrize("sectors", [TWO, NAMED, ""])
@pytest.mark.parametrize("header", ["chrom,start,end\n", ""])
def test_chromosomes_that_pandas_saved_as_floats_are_on_their_sectors(draw, sectors, header):
    built = draw(sectors + TILES, a_txt=header + "1.0,1000.0,2000.0\n2.0,3000.0,4000.0\n")
    assert [(chrom.removeprefix("chr"), start) for chrom, start, _ in rows_of(built)] == [("1", 1000), ("2", 3000)]
    assert not built.said()


def test_chromosomes_saved_as_floats_are_found_after_a_column_of_genes(draw):
    built = draw(TWO + TILES, a_txt="g1,1.0,900000,901000\ng2,2.0,500000,506000\ng3,2.0,700000,708000\n")
    assert rows_of(built)[0] == ("1", 900000, 901000)


def test_a_sector_may_really_have_a_decimal_in_its_name(draw):
    built = draw("ideograms: {sectors: [{name: '1.0', length: 900}]}\n" + TILES, a_txt="1.0,10,20\n")
    assert rows_of(built) == [("1.0", 10, 20)]
    assert rows_of(draw(TILES, a_txt="1.0,10,20\n1.1,10,20\n"), "chrom") == [("1.0",), ("1.1",)]


@pytest.mark.parametrize(
    ("sectors", "header", "cell", "severity"),
    [(TWO, "sample", "1", "warning"), ("", "FILE", "contigs.fa", "warning"), (NAMED, "strain", "chr1", "note")],
)
def test_samples_or_files_taken_as_sequences_get_a_warning_unless_they_name_sectors(
    draw, sectors, header, cell, severity
):
    built = draw(sectors + TILES, a_txt=f"{header},start,end\n{cell},1000,2000\n{cell},3000,4000\n")
    assert codes(built) == [(severity, "guessed_columns")]


def test_the_order_of_sequences_is_not_taken_for_their_lengths(draw):
    with pytest.raises(CircspecError, match="only numbers its rows"):
        draw("ideograms: {karyotype: a.txt}", a_txt="chr,order,invert\ncA,2,F\ncB,1,F\ncC,3,T\n")


def test_lengths_under_an_unknown_header_get_a_note_and_may_have_labels_after_them(draw):
    spec, text = "ideograms: {karyotype: a.txt}", "chr,total\ncA,900\ncB,500\n"
    built = draw(spec, a_txt=text)
    assert codes(built) == [("note", "guessed_columns")]
    assert codes(confirmed(draw, built, spec, a_txt=text)) == []
    for other in ("chr_name,chr_size\ncA,900\ncB,500\n", tabs("cA|900|+|first\ncB|500|-|second\n")):
        again = draw(spec, a_txt=other)
        assert (codes(again), again.figure.svg) == ([], built.figure.svg)


def test_two_names_and_then_a_gene_on_each_keep_each_interval_on_its_own_sequence(draw):
    text = tabs("chr1|chr2|b1|g1|1000|2000|+|h1|7000|8000|-|90\nchr1|chr2|b1|g2|3000|4000|+|h2|5000|6000|-|80\n")
    assert rows_of(draw(NAMED + TILES, a_txt=text))[0] == ("chr1", 1000, 2000)
    built = draw(NAMED + LINKS, a_txt=text)
    assert rows_of(built, "chrom", "start", "chrom2", "start2", "strand2")[0] == ("chr1", 1000, "chr2", 7000, "-")


@pytest.mark.parametrize("name", ["a.txt", "a.bed"])
def test_a_strand_in_the_fourth_column_is_not_drawn_as_the_label(draw, name):
    files = {name.replace(".", "_"): tabs("chr1|1000|2000|+|abcA\nchr2|3000|4000|-|abcB\n")}
    spec = NAMED + f"tracks: [{{type: text, data: {name}}}]"
    built = draw(spec, **files)
    assert rows_of(built, "name", "strand") == [("abcA", "+"), ("abcB", "-")]
    assert codes(built) == [("note", "guessed_columns")]
    again = draw(spec.replace(name, f"{{path: {name}, columns: {{strand: 4, name: 5}}}}"), **files)
    assert (codes(again), again.figure.svg) == ([], built.figure.svg)


def test_blast_hits_with_titles_before_their_numbers_are_read_with_a_note(draw):
    text = tabs("chr1|chr2|a made-up title|99.3|295|2|0|23|317|2367|2073|1e-150|534\n" * 2)
    built = draw(NAMED + LINKS, a_txt=text)
    assert rows_of(built, "chrom", "chrom2", "start2", "identity")[0] == ("chr2", "chr1", 22, 99.3)
    assert codes(built) == [("note", "guessed_format")]
    again = confirmed(draw, built, NAMED + LINKS, a_txt=text)
    assert (codes(again), again.figure.svg) == ([], built.figure.svg)


def test_a_header_is_found_when_the_lower_rows_have_no_values(read_text):
    table = read_text("2009;2013;votes\nA;A;11\nA;B;7\nB;A;\nB;B;\nC;A;\nC;B;\n", shape="flows")
    assert table.rows.select("chrom", "chrom2", "value").row(0) == ("A", "A", 11)


def test_pairs_under_an_odd_header_are_links_when_no_shape_is_asked_for(read_text):
    table = read_text("Chr,Pos1,Gene1,Chr2,Pos2,Gene2\nchr1,50000,a,chr2,70000,b\nchr1,60000,c,chr1,90000,d\n")
    assert table.rows.select("chrom", "start", "chrom2", "start2").row(0) == ("chr1", 50000, "chr2", 70000)


def test_the_summary_of_ascatngs_is_known_under_any_name(draw):
    spec = TWO + "tracks: [{type: histogram, data: a.txt}]"
    built = draw(spec, a_txt="1,1,1000,900000,2,1,3,1\n2,2,1000,800000,2,1,5,2\n")
    assert rows_of(built, "chrom", "start", "value") == [("1", 999, 3), ("2", 999, 5)]
    assert codes(built) == [("note", "guessed_format")]


def test_a_segment_that_purple_did_not_measure_is_no_deletion(read_text):
    header = "chromosome|start|end|germlineStatus|bafCount|tumorCopyNumber|depthWindowCount\n"
    rows = "1|1|700|UNKNOWN|0|0.0|4\n1|701|800|DIPLOID|3|0.0|9\n1|801|900|DIPLOID|0|0.0|0\n1|901|990|DIPLOID|3|2.5|9\n"
    assert read_text(tabs(header + rows)).rows["value"].to_list() == [None, 0, None, 2.5]


def test_two_genomes_of_syri_on_the_same_sectors_get_a_note(draw):
    built = draw(NAMED + LINKS, a_txt=tabs("chr1|1|9000|-|-|chr1|1|9100|SYN1|-|SYN|-\n"))
    assert codes(built) == [("note", "two_genomes")]


@pytest.mark.parametrize(("edge", "expected"), [(40, [("note", "depth_of_regions")]), (1, [])])
def test_depths_that_stop_abruptly_get_a_note_that_the_rest_is_taken_as_zero(draw, edge, expected):
    text = "".join(f"chr1\t{5000 + at}\t{depth}\n" for at, depth in enumerate([edge, *[40] * 30, edge]))
    assert codes(draw(NAMED + "tracks: [{type: histogram, data: depth.txt}]", depth_txt=text)) == expected


def test_links_that_end_in_the_names_of_two_genomes_get_a_note(draw):
    text = tabs("chr1|1000|2000|chr1|5000|6000|7|mouse|rat\n" * 5)
    assert codes(draw(NAMED + LINKS, a_txt=text)) == [("note", "two_genomes")]
    assert codes(draw(NAMED + "links: [{data: {path: a.txt, format: links}}]", a_txt=text)) == []


def test_the_middle_of_a_window_is_not_its_value(read_text):
    assert read_text("scaffold,start,end,mid,rho\ns1,1,100,46,0.5\ns1,101,200,144,0.25\n").rows["value"][0] == 0.5
