"""Which column is which, where no header says. All data is made up."""

import re

import pytest

from tests.support import run

TWO = "ideograms: {sectors: [{name: 1, length: 20Mb}, {name: 2, length: 20Mb}]}\n"
NAMED = "ideograms: {sectors: [{name: chr1, length: 20Mb}, {name: chr2, length: 20Mb}]}\n"
PLACES = [("2", 6400000, 6500000), ("1", 9900000, 9990000), ("2", 9800000, 9950000)]


def rows_of(built, *columns):
    return (
        built.build.compiled.circles[0].circle.layers[0].data.rows.select(columns or ("chrom", "start", "end")).rows()
    )


def codes(built):
    return [(each.severity, each.code) for each in built.figure.diagnostics]


def confirmed(draw, built, spec, **files):
    """The same spec with the key that the note names."""
    key = re.search("`(.*?)`", built.figure.diagnostics[0].hint)[1]
    return draw(spec.replace("a.txt", f"{{path: a.txt, {key}}}"), **files)


@pytest.mark.parametrize("sectors", [TWO, NAMED, ""])
@pytest.mark.parametrize(
    "line",
    [
        "g{at}\t{0}\t{1}\t{2}",
        "g{at}\tchr{0}\t{1}\t{2}",
        "g{at} {0} {1} {2} 0.5",
        "g{at},chr{0},{1},{2},+",
        "g{at}\tkinase\tchr{0}\t{1}\t{2}",
        "{1}\t{2}\tchr{0}",
        "chr{0}\tg{at}\t+\t{1}\t{2}",
    ],
)
def test_positions_are_found_in_any_columns_with_a_note_whose_key_gives_the_same_figure(draw, sectors, line):
    text = "".join(line.format(*place, at=at) + "\n" for at, place in enumerate(PLACES))
    spec = sectors + "tracks: [{type: tile, data: a.txt}]"
    built = draw(spec, a_txt=text)
    assert [(chrom.removeprefix("chr"), *ends) for chrom, *ends in rows_of(built)] == PLACES
    assert codes(built) == [("note", "guessed_columns")]
    assert built.report["layers"][0]["sources"][0]["guessed"]
    again = confirmed(draw, built, spec, a_txt=text)
    assert (again.figure.svg, codes(again)) == (built.figure.svg, [])
    assert not again.report["layers"][0]["sources"][0]["guessed"]


def test_row_numbers_are_not_chromosomes(draw):
    text = "".join(f"{at + 1}\t{at % 2 + 1}\t{5000000 + at}\t{5100000 + at}\n" for at in range(5))
    assert rows_of(draw(TWO + "tracks: [{type: tile, data: a.txt}]", a_txt=text))[4] == ("1", 5000004, 5100004)


def test_two_readings_that_fit_are_both_named(draw):
    built = draw(TWO + "tracks: [{type: tile, data: a.txt}]", a_txt="1 2 6400000 6500000\n2 1 9900000 9990000\n")
    assert (rows_of(built)[0], codes(built)) == (("1", 2, 6400000), [("note", "ambiguous_columns")])
    assert "{chrom: 2, start: 3, end: 4}" in built.figure.diagnostics[0].hint


@pytest.mark.parametrize("text", ["tigA 1 5000 0.5\ntigB 1 7000 2\n", "tigA 100 200 1 5000\ntigB 300 900 2 7000\n"])
def test_small_numbers_do_not_stand_in_for_names_that_match_no_sector(draw, text):
    assert draw.fault(TWO + "tracks: [{type: tile, data: a.txt}]", a_txt=text).code == "unknown_sector"


def test_the_usual_order_is_taken_in_silence(draw):
    built = draw(TWO + "tracks: [{type: histogram, data: a.txt}]", a_txt="1 1 2 2\n1 2 5 1\n2 1 9000 1\n")
    assert (rows_of(built, "chrom", "end", "value")[2], codes(built)) == (("2", 9000, 1), [])


@pytest.mark.parametrize(
    "line",
    [
        lambda at: f"1 {at * 1000} {5 + at % 7}",
        lambda at: f"1 {at * 1000} {5 + at % 7} 3 4",
        lambda at: f"1 {at} {at % 5 + 0.5 + 1000}",
        lambda at: f"1 {at * 10} {900000 + at * 7919 % 5000}",
        lambda at: f"1 {at * at} {30000000 + at}",
        # Only the later rows show it.
        lambda at: f"1 {at * at} {60000 + at}",
    ],
)
def test_a_third_column_that_cannot_be_an_end_is_a_value(draw, line):
    built = draw(TWO + "tracks: [{type: line, data: a.txt}]", a_txt="".join(line(at) + "\n" for at in range(1, 900)))
    _, position, value, *_ = line(899).split()
    assert rows_of(built, "end", "value")[-1] == (float(position), float(value))
    assert ("note", "position_and_value") in codes(built)


def test_a_few_backwards_rows_do_not_change_the_reading(draw):
    text = "".join(f"1 {at * 100} {at * 100 + (50 if at % 9 else -50)} 1\n" for at in range(1, 40))
    assert draw(TWO + "tracks: [{type: line, data: a.txt}]", a_txt=text).account()[2] == {"start_after_end": 4}


def test_depth_above_the_position_is_still_depth(draw):
    text = "".join(f"1\t{at}\t{2 + 3 * at}\n" for at in range(1, 601))
    built = draw(TWO + "tracks: [{type: scatter, data: a.txt}]", a_txt=text)
    assert (built.account(), rows_of(built, "start", "end", "value")[0]) == ((600, 600, {}), (0, 1, 5))


@pytest.mark.parametrize(
    "line",
    [
        "b{at} chr1 {1} {2} chr2 {1} {2}",
        "chr1 chr2 {1} {2} {1} {2}",
        "chr1 g{at} {1} {2} chr2 h{at} {1} {2}",
        "chr1 {1} {2} block chr2 {1} {2}",
    ],
)
def test_the_ends_of_links_are_found_in_any_columns(draw, line):
    text = "".join(line.format(*place, at=at) + "\n" for at, place in enumerate(PLACES))
    built = draw(NAMED + "links: [{data: a.txt}]", a_txt=text)
    assert rows_of(built, "chrom", "start", "chrom2", "end2")[0] == ("chr1", 6400000, "chr2", 6500000)
    assert codes(built) == [("note", "guessed_columns")]


@pytest.mark.parametrize("name", ["g.len", "g.sizes", "g.txt"])
@pytest.mark.parametrize(
    "line",
    [
        "{name}\t0\t{length}",
        "{name}\t1\t{length}",
        "{length}\t{name}",
        "{name}\t{length}\t1406",
        "{at}\t{name}\t{length}",
    ],
)
def test_lengths_are_found_beside_starts_and_numbers(draw, name, line):
    lengths = {"Chr1": 43000000, "Chr2": 36000000}
    text = "".join(line.format(name=own, length=lengths[own], at=at) + "\n" for at, own in enumerate(lengths, 1))
    built = draw(f"ideograms: {{karyotype: {name}}}", **{name.replace(".", "_"): text})
    assert {sector["name"]: sector["end"] for sector in built.layout["sectors"]} == lengths


def test_the_sectors_choose_between_two_columns_of_sequences(draw):
    text = "chrom,chr_name,start,end\nNC_1,chr1,5,9\nNC_2,chr2,5,9\n"
    built = draw(NAMED + "tracks: [{type: tile, data: a.csv}]", a_csv=text)
    assert (rows_of(built)[1], codes(built)) == (("chr2", 5, 9), [("note", "guessed_columns")])


def test_a_header_that_names_only_the_positions(draw):
    built = draw(NAMED + "tracks: [{type: tile, data: a.csv}]", a_csv="gene,where,start,end\ng,chr2,5,9\n")
    assert (rows_of(built), codes(built)) == ([("chr2", 5, 9)], [("note", "guessed_columns")])


@pytest.mark.parametrize("text", ["chrom,gene,count\nchr1,g,500000\n", "chrom,gene,hits\nchr1,g,12\n"])
def test_an_amount_is_not_taken_for_a_position(draw, text):
    spec = NAMED + "tracks: [{type: tile, data: a.csv}]"
    assert ("note", "no_positions") in codes(draw(spec, a_csv=text))
    assert draw.fault(spec, a_csv=text + "chr1,h,7\n").code == "unknown_columns"


@pytest.mark.parametrize("cell", ["GO:0000001", "HGNC:11998", "hsa:7157", "CHEBI:15377"])
def test_an_identifier_is_no_locus(here, cell):
    here.write("", a_csv=f"ID,Term,adj_pval\n{cell},first term,0.001\n{cell}1,second term,0.02\n")
    for result in (run("read", "a.csv"), run("init", "a.csv", "-o", "new.yaml")):
        assert (result.exit_code, "cannot tell which column" in result.stderr) == (1, True)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Entrez_Gene_Id", [7157, 3845]),
        ("GeneID", [7157, 3845]),
        ("NCBI_Build", [37, 37]),
        ("taxid", [9606, 9606]),
        ("No.", [3, 9]),
        ("peak_no", [3, 9]),
        ("whatever", [1, 2, 3, 4, 5, 6]),
    ],
)
def test_an_identifier_a_build_or_a_row_count_is_never_the_value(draw, header, cells):
    text = f"chrom,start,end,{header}\n" + "".join(f"1,5,9,{cell}\n" for cell in cells)
    assert codes(draw(TWO + "tracks: [{type: histogram, data: a.csv}]", a_csv=text)) == [("note", "density")]
    with_ratio = text.replace("\n", ",0.5\n").replace("0.5", "ratio", 1)
    built = draw(TWO + "tracks: [{type: histogram, data: a.csv}]", a_csv=with_ratio)
    assert (rows_of(built, "value")[0], codes(built)) == ((0.5,), [("note", "guessed_value")])
    assert codes(draw(TWO + "tracks: [{type: histogram, data: a.csv, value: ratio}]", a_csv=with_ratio)) == []


def test_peak_numbers_in_a_bed_file_are_not_values(draw):
    text = "".join(f"1\t{at}00\t{at}50\t{at}\t0\t+\n" for at in range(1, 9))
    assert codes(draw(TWO + "tracks: [{type: histogram, data: a.bed}]", a_bed=text)) == [("note", "density")]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("chr1 start1 end1 chr2 start2 end2 strand\n", "1 100 300 2 100 300 +\n1 600 800 2 500 700 -\n"),
        ("chr1 start1 end1 chr2 start2 end2 orientation\n", "1 100 300 2 100 300 plus\n1 600 800 2 700 500 minus\n"),
        ("", "1 100 300 2 100 300 +\n1 600 800 2 500 700 -\n"),
    ],
)
def test_a_single_strand_is_the_orientation_of_a_link(draw, header, rows):
    built = draw(TWO + "links: [{data: a.txt, filter: inverted}]", a_txt=header + rows)
    assert rows_of(built, "start") == [(600,)]


def test_a_links_strand_keeps_its_other_name(draw):
    text = "chr1,start1,end1,chr2,start2,end2,strand\n1,1,3,2,1,3,+\n1,6,8,2,5,7,-\n"
    assert draw(TWO + "links: [{data: a.csv, filter: file_strand == '-'}]", a_csv=text).account()[1] == 1


def test_starts_that_equal_their_ends_get_a_note(draw):
    spec, text = TWO + "tracks: [{type: scatter, data: a.txt}]", "chrom start end value\n1 5 5 1\n1 9 9 2\n"
    built = draw(spec, a_txt=text)
    assert codes(built) == [("note", "one_based")]
    again = confirmed(draw, built, spec, a_txt=text)
    assert (rows_of(again)[0], codes(again)) == (("1", 4, 5), [])
    assert codes(draw(spec, a_txt="chrom pos value\n1 5 1\n1 9 2\n")) == []


def test_a_count_headed_number_is_a_value_and_a_second_position_is_not(draw):
    spec = TWO + "tracks: [{type: histogram, data: a.csv}]"
    assert rows_of(draw(spec, a_csv="CHROM,Start,End,Number\n1,1,9,671\n1,9,19,12\n"), "value") == [(671,), (12,)]
    assert codes(draw(spec, a_csv="CHROM,POS,POS\n1,5,5\n1,9,9\n")) == [("note", "density")]


def test_a_gene_table_that_is_named_gff(draw):
    built = draw(TWO + "tracks: [{type: genes, data: a.gff}]", a_gff="1\tg1\t30813\t61049\t-\t1\told1\n" * 2)
    assert rows_of(built, "start", "strand", "name")[0] == (30813, "-", "g1")
    assert codes(built) == [("note", "guessed_columns")]


def test_links_between_points_under_an_unknown_header(draw):
    text = "source_id,source_breakpoint,target_id,target_breakpoint\nchr1,4186054,chr2,3478117\n"
    built = draw(NAMED + "links: [{data: a.csv}]", a_csv=text)
    assert (rows_of(built, "start", "chrom2", "start2"), codes(built)) == (
        [(4186054, "chr2", 3478117)],
        [("note", "guessed_columns")],
    )
