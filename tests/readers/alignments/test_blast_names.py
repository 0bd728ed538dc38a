"""Names that NCBI's tools wrap in the name of a database. The hits are made up."""

import pytest

from circspec import build
from circspec.formats.table import Sequence
from circspec.genome.names import Names
from tests.readers.trial import saved, tabbed

HITS = tabbed("""3 ref|NC_000913.3| 98.640 5001 68 0 1 5001 1001 6001 0.0 8859
    3 ref|NC_000913.3| 98.125 4000 75 0 5001 9000 12000 8001 0.0 6972
    3 gb|CP000001.1| 98.600 3000 42 0 9001 12000 2001 5000 0.0 5308
    1 gb|CP000001.1| 98.760 5000 62 0 1 5000 11000 6001 0.0 8890""")


@pytest.mark.parametrize(
    ("wrapped", "bare"),
    [
        ("ref|NC_000913.3|", "NC_000913.3"),
        ("ref|NC_000913.3|", "NC_000913"),
        ("gi|123|gb|X00001.1|LOCUS", "X00001.1"),
        ("gi|123|ref|NC_000913.3|", "ref|NC_000913.3|"),
        ("ENA|X00001|X00001.1", "X00001.1"),
        ("lcl|x", "x"),
        ("gnl|db|x", "x"),
    ],
)
def test_a_wrapped_name_and_a_bare_one_find_each_other(wrapped, bare):
    for sector, name in ((wrapped, bare), (bare, wrapped)):
        assert Names([Sequence("other", 9), Sequence(sector, 9)]).find(name) == [1]


@pytest.mark.parametrize("name", ["gnl|BL_ORD_ID|1", "gi|1", "gi|1|gb|X00002.1|", "ref|NC_000913.2|", "sample|1"])
def test_a_number_or_another_version_is_not_the_name(name):
    assert Names([Sequence("1", 9), Sequence("NC_000913.3", 9)]).find(name) == []


def test_hits_on_wrapped_names_are_drawn(tmp_path):
    sizes = saved(tmp_path, tabbed("NC_000913.3 20000\nCP000001.1 12000\n3 12000\n1 5000"), "k.sizes")
    figure = build({"ideograms": {"karyotype": sizes}, "links": [{"data": saved(tmp_path, HITS)}]})
    assert figure.report["layers"][0]["drawn"] == 4
