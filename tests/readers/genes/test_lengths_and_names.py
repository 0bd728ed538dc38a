"""The sequences that GFF and GenBank files declare. The records are made up."""

import pytest

from circspec.diagnostics import Log
from tests.readers.trial import intervals, lengths, letters, saved, tabbed, table_of

VERSION = "##gff-version 3\n"


def sectors(tmp_path, text):
    log = Log()
    return lengths(table_of(saved(tmp_path, text), "sectors", log)), [each.code for each in log.diagnostics]


def test_declared_lengths_are_used_and_the_others_are_guessed_with_a_warning(tmp_path):
    log = Log()
    text = VERSION + "##sequence-region a 1 1000\n" + tabbed("a x gene 1 90 . + . ID=g\nb x gene 1 70 . + . ID=h")
    table = table_of(saved(tmp_path, text), "sectors", log)
    assert (lengths(table), table.reading.guessed) == ([("a", 1000), ("b", 70)], True)
    assert [(each.severity, each.message[-3:]) for each in log.diagnostics] == [("warning", ": b")]


@pytest.mark.parametrize(
    ("rows", "length", "is_guessed"),
    [
        ("chrX x region 1 900 . + . ID=chrX:1..900;gbkey=Src", 900, False),
        ("chrX x region 1 900 . + . Name=chrX", 900, False),
        ("chrX x scaffold 1 900 . . . ID=scaffold:chrX", 900, False),
        ("chrX x region 1 500 . + . gbkey=Src\nchrX x region 501 900 . + . gbkey=Src", 900, False),
        ("chrX x region 1 900 . + . ID=r1", 900, True),
        ("chrX x contig 1 900 . + . ID=ctg1", 900, True),
        ("chrX x gene 1 900 . + . ID=chrX", 900, True),
        ("chrX x contig 1 500 . + . ID=chrX_1\nchrX x gene 700 800 . + . ID=g", 800, True),
    ],
)
def test_a_feature_that_merely_starts_at_1_gives_no_length(tmp_path, rows, length, is_guessed):
    assert sectors(tmp_path, VERSION + tabbed(rows)) == ([("chrX", length)], ["guessed_length"] * is_guessed)


def test_several_regions_of_one_sequence_are_joined(tmp_path):
    text = VERSION + "##sequence-region a 1 900\n##sequence-region a 101 200\n" + tabbed("a x gene 1 90 . + . ID=g")
    assert sectors(tmp_path, text) == ([("a", 900)], [])


def test_a_few_features_may_be_followed_by_many_lines_of_fasta(tmp_path):
    rows = tabbed("a Bakta region 1 600 . + . ID=a;Is_circular=true\na ? CDS 32 136 . + 0 ID=c;Name=two")
    table = table_of(saved(tmp_path, VERSION + rows.replace("two", "two words") + "##FASTA\n>a\n" + "ACGTAC\n" * 100))
    assert (intervals(table), letters(table)) == ([("a", 0, 600), ("a", 31, 136)], {"a": "ACGTAC" * 100})


PRODIGAL = [
    ('seqnum=1;seqlen=9000;seqhdr="sc_1 flag=1 multi=3"', "sc_1"),
    ('seqnum=2;seqlen=5000;seqhdr="sc_2"', "sc_2"),
    ('seqnum=3;seqlen=300;seqhdr="3 length=300 circular=true"', None),
]


@pytest.mark.parametrize("kind", ["gff", "gbk"])
def test_prodigal_gives_the_length_of_every_sequence(tmp_path, kind):
    text = "##gff-version  3\n" if kind == "gff" else ""
    for data, name in PRODIGAL:
        if kind == "gff":
            text += f"# Sequence Data: {data}\n# Model Data: version=Prodigal.v2.6.3\n"
            text += f"{name}\tProdigal_v2.6.3\tCDS\t3\t1700\t-1.2\t-\t0\tID=1_1;partial=10;\n" if name else ""
        else:
            text += f'DEFINITION  {data};version=Prodigal.v2.6.3;model="Ab initio";uses_sd=1\n'
            text += "FEATURES             Location/Qualifiers\n"
            text += f'     CDS             complement(<3..1700)\n{"":21}/note="ID=1_1;"\n//\n' if name else "//\n"
    assert sectors(tmp_path, text) == ([("sc_1", 9000), ("sc_2", 5000), ("3", 300)], [])
    table = table_of(saved(tmp_path, text))
    assert intervals(table, "strand") == [("sc_1", 2, 1700, "-"), ("sc_2", 2, 1700, "-")]
    assert [each.circular for each in table.sequences] == [False, False, True]


def record(locus, accession):
    return f"LOCUS       {locus}  3000 bp ds-DNA circular\nACCESSION   {accession}\nVERSION     {accession}\n//\n"


@pytest.mark.parametrize(
    ("locus", "accession", "name"),
    [
        ("pA", "3000bp AbC-d", "pA"),
        ("pA", "v2 final", "pA"),
        ("pA", "2020-05-11", "pA"),
        ("pA", "NoAccession", "pA"),
        ("pA", "urn.local...1u-f1nu6rx", "pA"),
        ("pA", "B637F7B9-1B9C-4581-83F8-5A0A36115A00", "pA"),
        ("pA", "NZ_CP000001.1", "NZ_CP000001.1"),
        ("pA", "M77811 M77812", "M77811"),
        ("Exported", "pMine", "pMine"),
        ("long_contig..", "long_contig_name", "long_contig_name"),
    ],
)
def test_only_an_accession_names_a_sequence_in_place_of_its_locus(tmp_path, locus, accession, name):
    (sequence,) = table_of(saved(tmp_path, record(locus, accession)), "sectors").sequences
    assert sequence.name == name
    assert {locus, accession.split()[0]} == {sequence.name, *sequence.aliases}


def test_records_with_one_locus_are_told_apart_by_any_identifier(tmp_path):
    assert sectors(tmp_path, record("p", "first") + record("p", "second")) == ([("first", 3000), ("second", 3000)], [])
