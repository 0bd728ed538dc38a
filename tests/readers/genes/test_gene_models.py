"""How the records of an annotation become genes. The records are made up, in the layouts of the named programs."""

import pytest

from tests.readers.genes.drawn import arrows, figure, labels
from tests.readers.trial import tabbed

GENES = "{type: genes, data: DATA, label: name}"
HEADER = "##gff-version 3\n##sequence-region p 1 5000\n"
CIRCULAR = HEADER + tabbed("p x region 1 5000 . + . ID=p:1..5000;Is_circular=true;gbkey=Src")
PAST_ORIGIN = tabbed(
    """
    p x gene 4500 5600 . + . ID=g1;Name=wrap
    p x mRNA 4500 5600 . + . ID=m1;Parent=g1
    p x exon 4500 4800 . + . ID=e1;Parent=m1
    p x exon 5200 5600 . + . ID=e2;Parent=m1
    p x CDS 4500 4800 . + 0 ID=c1;Parent=m1
    p x CDS 5200 5600 . + 2 ID=c1;Parent=m1
    """
)


def genbank(*features):
    table = "".join(f'     {kind:<16}{location}\n{"":21}/gene="{gene}"\n' for kind, location, gene in features)
    return f"LOCUS       p 5000 bp DNA circular\nFEATURES             Location/Qualifiers\n{table}//\n"


@pytest.mark.parametrize(
    ("text", "length"),
    [
        (CIRCULAR + PAST_ORIGIN, None),
        (HEADER + PAST_ORIGIN, 5000),
        (CIRCULAR + PAST_ORIGIN.replace("5200\t5600", "200\t600"), None),
        (CIRCULAR + "".join(PAST_ORIGIN.splitlines(keepends=True)[-2:]), None),
    ],
    ids=["NCBI", "circular in the spec", "exons from 1 again", "only the CDS"],
)
def test_an_exon_past_the_origin_is_drawn_after_it(draw, text, length):
    built = figure(draw, GENES, length, a_gff3=text)
    assert (arrows(built, 5000), built.said()) == ([(199, 600), (4499, 4800)], [])
    assert [position % 5000 for _, position in labels(built, "track-track1-labels", 5000)] == [500]  # on an exon


def test_a_tile_shows_an_exon_past_the_origin(draw):
    built = figure(
        draw, """{type: tile, data: DATA, label: ID, filter: 'type == "exon"'}""", a_gff3=CIRCULAR + PAST_ORIGIN
    )
    assert labels(built, "track-track1-labels", 5000) == [("e1", 4750), ("e2", 500)]


def test_a_gene_that_lies_wholly_past_the_end_is_still_reported(draw):
    built = figure(draw, GENES, a_gff3=CIRCULAR + tabbed("p x gene 10 90 . + . ID=a\np x gene 6000 6500 . + . ID=b"))
    assert [each.code for each in built.said()] == ["out_of_range"]


def test_a_gene_that_is_cut_in_two_at_the_origin_does_not_circle_the_sequence(draw):
    rows = """
        p x gene 4801 5000 . - . ID=g;Name=cut
        p x gene 1 400 . - . ID=g;Name=cut
        p x CDS 4801 5000 . - 0 ID=c;Parent=g
        p x CDS 1 400 . - 0 ID=c;Parent=g
    """
    built = figure(draw, GENES, a_gff3=CIRCULAR + tabbed(rows))
    assert arrows(built, 5000) == [(400, 4800)]
    assert (built.texts("track-track1-labels"), built.account()) == (["cut"], (5, 4, {"whole_sequence": 1}))


@pytest.mark.parametrize("kind", ["region", "contig", "source"])
def test_a_region_is_the_whole_sequence_only_if_it_covers_it(draw, kind):
    built = figure(
        draw, GENES, a_gff3=HEADER + tabbed(f"p x {kind} 1 5000 . + . ID=p\np x {kind} 3001 4000 . + . ID=r1")
    )
    assert (arrows(built, 5000), built.account()) == ([(3000, 4000)], (2, 1, {"whole_sequence": 1}))


def test_the_sources_of_a_construct_are_not_genes(draw):
    text = genbank(("source", "1..3000", "a"), ("source", "3001..5000", "b"), ("CDS", "101..900", "c"))
    assert arrows(figure(draw, GENES, a_gb=text), 5000) == [(100, 900)]


@pytest.mark.parametrize(
    "text",
    [
        HEADER
        + tabbed(
            """
            p mitos gene 101 900 . + . ID=gene_nad2;Name=nad2;gene_id=nad2
            p mitos exon 101 900 5 + 0 Parent=transcript_nad2;Name=nad2
            p mitfi ncRNA_gene 2001 2500 . - . ID=gene_trnM;Name=trnM;gene_id=trnM
            p mitfi tRNA 2001 2500 . - . ID=transcript_trnM(cat);Name=trnM(cat);Parent=gene_trnM(cat)
            p mitfi exon 2001 2500 1 - . Parent=transcript_trnM;Name=trnM
            """
        ),
        HEADER
        + tabbed(
            """
            p EMBL gene 101 900 . + . ID=p.1;locus_tag=a
            p EMBL CDS 101 900 . + 0 ID=p.2;locus_tag=a
            p EMBL gene 2001 2500 . - . ID=p.3
            p EMBL CDS 2001 2500 . - 0 ID=p.4
            """
        ),
        'p\tRefSeq\tgene\t101\t900\t.\t+\t.\tgene_id "a"; transcript_id "";\n'
        'p\tRefSeq\tCDS\t101\t900\t.\t+\t0\tgene_id "a"; transcript_id "unknown_transcript_1";\n'
        'p\tRefSeq\tCDS\t2001\t2500\t.\t-\t0\tgene_id "b"; transcript_id "unknown_transcript_1";\n',
        "p\tAUGUSTUS\tgene\t101\t900\t.\t+\t.\tg1\np\tAUGUSTUS\ttranscript\t101\t900\t.\t+\t.\tg1.t1\n"
        'p\tAUGUSTUS\tCDS\t101\t900\t.\t+\t0\ttranscript_id "g1.t1"; gene_id "g1";\n'
        'p\tAUGUSTUS\tCDS\t2001\t2500\t.\t-\t0\ttranscript_id "g2.t1"; gene_id "g2";\n',
    ],
    ids=["MITOS", "EMBOSS", "NCBI's GTF", "AUGUSTUS"],
)
def test_each_gene_is_drawn_once(draw, text):
    built = figure(draw, GENES, 5000, a_txt=text)
    assert arrows(built, 5000) == [(100, 900), (2500, 2000)]
    assert len(built.texts("track-track1-labels")) == 2


def test_ncbis_shared_transcript_id_does_not_join_genes(draw):
    row = 'p\tx\tCDS\t{}\t{}\t.\t+\t0\tgene_id "{}"; transcript_id "unknown_transcript_1";\n'
    built = figure(draw, GENES, 5000, a_gtf=row.format(101, 900, "a") + row.format(2001, 2500, "b"))
    assert labels(built, "track-track1-labels", 5000) == [("a", 500), ("b", 2250)]


def test_an_intron_of_genbank_is_not_drawn_as_a_gene_unless_it_is_chosen(draw):
    parts = ("exon", "101..300", "a"), ("intron", "301..700", "a"), ("exon", "701..900", "a")
    text = genbank(("gene", "101..900", "a"), ("CDS", "join(101..300,701..900)", "a"), *parts)
    built = figure(draw, GENES, a_gb=text)
    assert (arrows(built, 5000), built.account()) == ([(100, 300), (700, 900)], (5, 5, {}))
    chosen = figure(draw, """{type: genes, data: DATA, filter: 'type in ["CDS", "intron"]'}""", a_gb=text)
    assert arrows(chosen, 5000) == [(100, 300), (300, 700), (700, 900)]


def test_a_site_in_a_gene_does_not_replace_the_gene(draw):
    text = genbank(("gene", "101..900", "a"), ("misc_feature", "201..300", "a"))
    assert arrows(figure(draw, GENES, a_gb=text), 5000) == [(100, 900), (200, 300)]
