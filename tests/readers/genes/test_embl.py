"""EMBL. The records are made up, but for the plasmid pPCP1."""

import pytest

from tests.readers.trial import fault_of, intervals, lengths, letters, saved, table_of
from tests.support import run

ID = "ID   X1; SV 1; circular; genomic DNA; STD; PRO; 120 BP.\nXX\nAC   X1;\n"
FEATURES = """\
FT   source          1..120
FT   CDS             complement(10..90)
FT                   /gene="abc"
FT                   /note="on two
FT                   lines"
FT   tRNA            join(<111..120,
FT                   1..5)
FT                   /pseudo
"""
BASES = "SQ   Sequence 120 BP; 30 A; 30 C; 30 G; 30 T; 0 other;\n"
BASES += "".join(f"     {'acgtacgtac ' * 6}{end:>9}\n" for end in (60, 120))


def record(identity=ID, features=FEATURES, bases=BASES):
    return f"{identity}XX\nFH   Key             Location/Qualifiers\nFH\n{features}XX\n{bases}//\n"


def test_a_record_gives_the_table_of_its_genbank_twin(tmp_path):
    table = table_of(saved(tmp_path, record()), "intervals")
    header = "LOCUS       X1 120 bp DNA circular\nVERSION     X1.1\nFEATURES             Location/Qualifiers\n"
    twin = table_of(saved(tmp_path, header + FEATURES.replace("FT", "  ") + "//\n"), "intervals")
    assert table.rows.drop("_line").equals(twin.rows.drop("_line"))
    assert table.sequences == twin.sequences
    assert intervals(table, "strand", "name", "_line")[1:] == [
        ("X1.1", 9, 90, "-", "abc", 8),
        ("X1.1", 110, 125, "+", "tRNA", 12),
    ]


@pytest.mark.parametrize(
    ("identity", "name", "circular"),
    [
        ("ID   pOld standard; circular DNA; SYN; 120 BP.\nAC   U00001;\nSV   U00001.2\n", "U00001.2", True),
        ("ID   contig_1; ; linear; DNA; ; PRO; 120 BP.\nAC   contig_1;\n", "contig_1", False),
        ("ID   XXX; XXX; circular; XXX; XXX; XXX; XXX.\nAC   XXX;\nAC * _chloroplast\n", "chloroplast", True),
    ],
    ids=["old", "Bakta", "a submission"],
)
def test_every_record_has_its_name_topology_and_bases(tmp_path, identity, name, circular):
    table = table_of(saved(tmp_path, record() + record(identity)), "bases")
    assert [(each.name, each.end, each.circular) for each in table.sequences] == [
        ("X1.1", 120, True),
        (name, 120, circular),
    ]
    assert letters(table)[name].lower() == "acgtacgtac" * 12


def test_a_record_made_of_contigs_has_a_length_and_no_bases(tmp_path):
    path = saved(tmp_path, record(bases="CO   join(A00001.1:1..120)\n"))
    assert (lengths(table_of(path, "sectors")), fault_of(path, "bases").code) == ([("X1.1", 120)], "no_bases")


@pytest.mark.parametrize(
    ("text", "words", "line"),
    [
        (record().replace("10..90", "10..x"), "expected a location", 8),
        (record().replace("FT   tRNA", "     tRNA"), "expected a feature", 12),
        (record().replace("acgtacgtac", "acgtécgtac", 1), "expected bases", 17),
        (record()[:-70], "declares 120 bases", 1),
        (record().partition("FT   tRNA")[0], "does not end", 1),
        (record().replace("STD; ", ""), "ID line", 1),
        (record() + record(""), "no ID line", 20),
    ],
    ids=["location", "stray line", "not a base", "few bases", "cut short", "ID", "no ID"],
)
def test_a_fault_is_reported_at_its_line(tmp_path, text, words, line):
    fault = fault_of(saved(tmp_path, text))
    assert (words in fault.message, fault.place.line) == (True, line)


def test_a_table_with_a_column_named_id_is_not_embl(tmp_path):
    text = "ID\tchrom\tstart\tend\nAC\ta\t1\t9\nDE\ta\t20\t30\n"
    assert table_of(saved(tmp_path, text)).reading.format.what == "table"


def test_init_draws_the_genes_and_the_enzymes(tmp_path):
    run("init", saved(tmp_path, record(), "x.embl"), "-o", tmp_path / "plot.yaml")
    spec = (tmp_path / "plot.yaml").read_text()
    assert all(words in spec for words in ("genome: x.embl", "type: genes", "motif: common"))


def test_ppcp1_agrees_with_biopython(shared):
    from Bio import SeqIO

    path = shared / "figures/plasmids/AE017046.embl"
    with path.open(encoding="utf-8") as file:
        features = SeqIO.read(file, "embl").features
    expected = [
        (each.type, each.location.start, each.location.end, "+-"[each.location.strand < 0]) for each in features
    ]
    assert table_of(path).rows.select("type", "start", "end", "strand").rows() == expected
