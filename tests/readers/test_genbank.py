"""GenBank. The records are made up."""

import pytest

from tests.readers.trial import accounted, fault_of, intervals, lengths, letters, saved, table_of

LOCUS = "LOCUS       pTOY                     100 bp    DNA     circular SYN 01-JAN-2000"


def record(*features, locus=LOCUS, version="ACCESSION   XX000001\nVERSION     XX000001.2  GI:1\n"):
    table = "".join(f"     {kind:<16}" + f"\n{'':21}".join(rest) + "\n" for kind, *rest in features)
    bases = f"        1 {'acgtacgtgg ' * 6}\n       61 {'acgtacgtgg ' * 4}\n"
    return f"{locus}\n{version}FEATURES             Location/Qualifiers\n{table}ORIGIN\n{bases}//\n"


@pytest.mark.parametrize(
    ("location", "expected"),
    [
        ("11..20", (10, 20, "+", None, None)),
        ("complement(<11..>20)", (10, 20, "-", None, None)),
        (">7", (6, 7, "+", None, None)),
        ("7^8", (7, 7, "+", None, None)),
        ("join(1..10, 21..30)", (0, 30, "+", [0, 20], [10, 30])),
        ("join(complement(21..30),complement(1..10))", (0, 30, "-", [0, 20], [10, 30])),
        ("join(91..100,1..5)", (90, 105, "+", None, None)),
        ("join(1..5,91..100)", (90, 105, "+", None, None)),
        ("join(31..100,1..30)", (30, 130, "+", None, None)),
        ("complement(join(91..100,1..5))", (90, 105, "-", None, None)),
        ("join(81..90,4..9)", (80, 109, "+", [80, 103], [90, 109])),
        ("91..5", (90, 105, "+", None, None)),
        ("join(61..70,41..45)", (40, 70, "+", [40, 60], [45, 70])),  # trans-spliced
        ("join(YY000001.1:1..900,gap(9),41..45)", (40, 45, "+", None, None)),
    ],
)
def test_locations(tmp_path, location, expected):
    rows = table_of(saved(tmp_path, record(("CDS", location))), "intervals").rows
    assert rows.select("start", "end", "strand", "_block_starts", "_block_ends").rows() == [expected]


def test_qualifiers_are_typed_columns(tmp_path):
    text = record(
        ("CDS", "join(1..9,", "21..29)", '/gene="abc"', "/codon_start=2", '/note="one', '/two = ""2"""', '/type="x"'),
        ("tRNA", "<31..40", '/locus_tag="T_2"', '/product="tRNA-Ala"', "/pseudo", '/db_xref="a:1"', '/db_xref="b:2"'),
        ("D-loop", "41..50"),
    )
    rows = table_of(saved(tmp_path, text)).rows
    assert rows.select(
        "name", "type", "codon_start", "note", "qualifier_type", "pseudo", "db_xref", "partial", "_line"
    ).rows() == [
        ("abc", "CDS", 2, 'one /two = "2"', "x", False, None, False, 5),
        ("tRNA-Ala", "tRNA", None, None, None, True, "a:1,b:2", True, 12),
        ("D-loop", "D-loop", None, None, None, False, None, False, 18),
    ]


def test_every_record_is_named_as_its_writer_allows(tmp_path):
    prokka = record(
        ("CDS", "1..9"), locus="LOCUS       NODE_1_cov_3.56100 bp   DNA linear", version="ACCESSION   \nVERSION\n"
    )
    snapgene = record(
        locus="LOCUS       Exported File  100 bp ds-DNA  Circular SYN 1-1-2020", version="ACCESSION   .\n"
    )
    path = saved(tmp_path, record(("gene", "2..8")) + prokka + "\n" + snapgene)
    table = table_of(path, "bases")
    assert [(each.name, each.end, each.circular, each.aliases) for each in table.sequences] == [
        ("XX000001.2", 100, True, ("XX000001", "pTOY")),
        ("NODE_1_cov_3.56", 100, False, ()),
        ("Exported File", 100, True, ()),
    ]
    assert letters(table)["XX000001.2"] == "acgtacgtgg" * 10
    assert intervals(table_of(path), "_line") == [("XX000001.2", 1, 8, 5), ("NODE_1_cov_3.56", 0, 9, 14)]


def test_a_feature_on_another_sequence_is_counted(tmp_path):
    table = table_of(saved(tmp_path, record(("gene", "YY000001.1:1..9"), ("gene", "1..9"))), "intervals")
    assert (table.skipped, accounted(table)) == ({"on_another_sequence": 1}, 2)


@pytest.mark.parametrize("location", ["1..x9", "join(1..9", "0..5", "left"])
def test_a_misspelt_location_is_an_error(tmp_path, location):
    assert fault_of(saved(tmp_path, record(("gene", "1..5"), ("CDS", location)))).place.line == 6


def test_a_record_cut_short_is_an_error(tmp_path):
    text = record(("gene", "1..5"), ("CDS", "1..50"))
    for size in (text.index("     CDS"), text.index("ORIGIN"), len(text) - 20):
        assert "truncated" in fault_of(saved(tmp_path, text[:size])).hint


def test_a_record_without_bases_gives_lengths_but_no_bases(tmp_path):
    path = saved(tmp_path, record(("gene", "1..5")).partition("ORIGIN")[0] + "CONTIG      join(A.1:1..100)\n//\n")
    assert lengths(table_of(path, "sectors")) == [("XX000001.2", 100)]
    assert fault_of(path, "bases").code == "no_bases"


def test_bases_equal_the_twin_fasta(shared):
    (bases,) = letters(table_of(shared / "data/genbank/NC_005816.gb", "bases")).values()
    assert [bases.upper()] == list(letters(table_of(shared / "data/fasta/NC_005816.fna", "bases")).values())


def test_only_the_d_loop_crosses_an_origin_in_the_organelles(shared):
    crossing = []
    for name in ("NC_012920.1.gbk", "NC_000932.gb"):
        table = table_of(shared / "data/genbank" / name)
        crossing += [row[1:] for row in intervals(table, "type") if row[2] > table.sequences[0].end]
    assert crossing == [(16023, 16569 + 576, "D-loop")]
