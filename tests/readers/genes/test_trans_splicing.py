"""Each part of a trans-spliced gene is drawn and labelled by itself. The records are made up."""

import pytest

from tests.readers.genes.drawn import arrows, figure, labels
from tests.readers.trial import accounted, intervals, saved, tabbed, table_of

LOCATION = "join(complement(6000..7000),12000..13000,14000..14500)"
PARTS = [(5999, 7000, "-"), (11999, 13000, "+"), (13999, 14500, "+")]


def table(lead, location, *qualifiers):
    return f"{lead}   CDS             {location}\n" + "".join(f"{lead}{'':19}{each}\n" for each in qualifiers)


def genbank(location=LOCATION, mark="/trans_splicing", length=15000):
    header = (
        f"LOCUS       cp1   {length} bp    DNA     circular PLN 01-JAN-2020\nFEATURES             Location/Qualifiers\n"
    )
    return header + table("  ", location, '/gene="rps12"', mark) + "//\n"


EMBL = "ID   cp1; SV 1; circular; genomic DNA; STD; PLN; 15000 BP.\nXX\n"
EMBL += table("FT", LOCATION, '/gene="rps12"', "/trans_splicing") + "//\n"
GFF3 = "##gff-version 3\n" + tabbed(
    """
    cp1 RefSeq region 1 15000 . + . ID=cp1:1..15000;Is_circular=true;gbkey=Src
    cp1 RefSeq gene 6000 7000 . - . ID=g;gene=rps12;exception=trans-splicing;part=1
    cp1 RefSeq gene 12000 14500 . + . ID=g;gene=rps12;exception=trans-splicing;part=2
    cp1 RefSeq CDS 6000 7000 . - 0 ID=c;Parent=g;Name=NP_1;gene=rps12;exception=trans-splicing;part=1
    cp1 RefSeq CDS 12000 13000 . + 0 ID=c;Parent=g;Name=NP_1;gene=rps12;exception=trans-splicing;part=2
    cp1 RefSeq CDS 14000 14500 . + 0 ID=c;Parent=g;Name=NP_1;gene=rps12;exception=trans-splicing;part=3
    """
)
SPANNING = "##gff-version 3\n##sequence-region cp1 1 15000\n" + tabbed(
    """
    cp1 RefSeq gene 6000 14500 . ? . ID=g;gene=rps12
    cp1 RefSeq mRNA 6000 14500 . ? . ID=m;Parent=g;gene=rps12;exception=trans-splicing
    cp1 RefSeq exon 6000 7000 . - . ID=e1;Parent=m;gene=rps12
    cp1 RefSeq exon 12000 13000 . + . ID=e2;Parent=m;gene=rps12
    cp1 RefSeq exon 14000 14500 . + . ID=e3;Parent=m;gene=rps12
    """
)
GTF = "##sequence-region cp1 1 15000\n" + "".join(
    f'cp1\tx\t{kind}\t{start + 1}\t{end}\t.\t{strand}\t.\tgene_id "g"; '
    f'transcript_id "{"" if kind == "gene" else "t"}"; gene "rps12"; exception "trans-splicing";\n'
    for kind, spans in {"gene": [(5999, 14500, "+")], "transcript": [(5999, 14500, "+")], "exon": PARTS}.items()
    for start, end, strand in spans
)
FILES = pytest.mark.parametrize(
    "text",
    [genbank(), genbank(mark="/pseudo"), EMBL, GFF3, SPANNING, SPANNING.replace(";exception=trans-splicing", ""), GTF],
    ids=["GenBank", "unmarked GenBank", "EMBL", "GFF3", "spanning GFF3", "unmarked GFF3", "GTF"],
)
AT_THE_PARTS = [("rps12", 6500), ("rps12", 12500), ("rps12", 14250)]


@FILES
def test_genes_draws_each_part_on_its_own_strand_with_a_label(draw, text):
    built = figure(draw, "{type: genes, data: DATA, label: name}", a_txt=text)
    assert arrows(built, 15000) == [(7000, 5999), (11999, 13000), (13999, 14500)]
    assert labels(built, "track-track1-labels", 15000) == AT_THE_PARTS
    read, drawn, dropped = built.account()
    assert (read, built.said()) == (drawn + dropped.get("whole_sequence", 0), [])


@FILES
@pytest.mark.parametrize(("kind", "group"), [("text", "track-track1"), ("tile", "track-track1-labels")])
def test_other_tracks_label_the_parts(draw, text, kind, group):
    track = f"""{{type: {kind}, data: DATA, label: gene, filter: 'type in ["CDS", "mRNA", "transcript"]'}}"""
    assert labels(figure(draw, track, a_txt=text), group, 15000) == AT_THE_PARTS


@FILES
def test_the_parts_count_as_one_record_and_no_row_spans_the_gap(tmp_path, text):
    path = saved(tmp_path, text)
    split = table_of(path, "intervals")
    assert accounted(split) == table_of(path).rows.height
    assert all(end <= 7000 or start >= 11999 or start == 0 for _, start, end in intervals(split))


@pytest.mark.parametrize(
    ("location", "mark", "expected"),
    [
        ("join(11..20,51..60)", '/exception="trans-splicing"', [(10, 20, "+"), (50, 60, "+")]),
        ("complement(join(97001..98000,69001..69100))", "/pseudo", [(69000, 69100, "-"), (97000, 98000, "-")]),
        ("join(complement(51..60),149901..150000,1..9)", "/trans_splicing", [(50, 60, "-"), (149900, 150009, "+")]),
        ("join(complement(11..20),complement(51..60))", "/pseudo", [(10, 60, "-")]),
        ("join(149001..149500,101..200)", "/pseudo", [(149000, 150200, "+")]),
    ],
    ids=["exception", "out of order", "over the origin", "only misordered", "an intron over the origin"],
)
def test_which_locations_are_taken_apart(tmp_path, location, mark, expected):
    rows = intervals(table_of(saved(tmp_path, genbank(location, mark, 150_000)), "intervals"), "strand")
    assert [row[1:] for row in rows] == expected


def test_rps12_of_the_arabidopsis_chloroplast(shared):
    rows = table_of(shared / "data/genbank/NC_000932.gb", "intervals").rows.filter(locus_tag="ArthCp047", type="CDS")
    expected = [(69610, 69724, "-"), (139855, 140087, "+"), (140624, 140650, "+")]
    assert rows.select("start", "end", "strand").rows() == expected
