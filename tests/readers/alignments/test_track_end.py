"""A track draws the end of an alignment that is on the sectors. The alignments are made up."""

from pathlib import Path

import pytest

from circspec import build
from circspec.diagnostics import Log
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS, KnownSectors
from tests.readers.test_alignments import ONE_ALIGNMENT
from tests.readers.trial import intervals, saved, tabbed, table_of

SAMPLES = Path(__file__).parent / "samples"


def known(has_groups=False, **lengths):
    return KnownSectors(lengths.get, 0, has_groups)


@pytest.mark.parametrize("kind", ["blast6", "blast7", "paf", "psl", "chain", "show-coords", "delta"])
def test_hits_with_the_reference_as_the_query_are_drawn(tmp_path, kind):
    path, log = saved(tmp_path, ONE_ALIGNMENT[kind]), Log()
    table = table_of(path, "intervals", log, sectors=known(q=200))
    assert intervals(table, "strand", "name", "target_start") == [("q", 20, 70, "-", "t", 100)]
    assert [(each.severity, each.code) for each in log.diagnostics] == [("note", "drawn_on_query")]
    assert intervals(table_of(path, "intervals", sectors=known(q=200, t=1000))) == [("t", 100, 150)]
    spec = {"ideograms": {"sectors": [{"name": "q", "length": 200}]}, "tracks": [{"type": "tile", "data": path}]}
    assert build(spec, strict=True).report["layers"][0]["drawn"] == 1


@pytest.mark.parametrize("name", ["blocks.psl", "blocks.chain"])
def test_the_blocks_move_to_the_query_too(name):
    table = table_of(SAMPLES / name, "intervals", sectors=known(q1=70_000))
    assert intervals(table, BLOCK_STARTS, BLOCK_ENDS) == [("q1", 20, 70, [20, 60], [40, 70])]


def test_lengths_tell_two_genomes_with_the_same_names_apart(tmp_path):
    path = saved(tmp_path, tabbed("c 200 20 70 + c 1000 100 150 50 50 60"))
    starts = [
        table_of(path, "intervals", sectors=sectors).rows["start"].item()
        for sectors in (known(c=200), known(c=1000), known(True, c=200))
    ]
    assert starts == [20, 100, 100]


@pytest.mark.parametrize(
    ("pairs", "drawn"),
    [
        (["c s1 900", "s2 c 900"], ["c", "c"]),  # two searches in one file
        (["c c 1000", "c s1 900"], ["c", "c"]),  # the database has the query in it
        (["c c 900", "c s1 900"], ["c", "s1"]),  # the query is another assembly with the same names
    ],
)
def test_a_name_on_the_sectors_is_not_always_the_same_sequence(tmp_path, pairs, drawn):
    lines = ("{0} {1} 99.0 {2} 1 0 1 {2} 1 {2} 1e-9 80".format(*pair.split()) for pair in pairs)
    table = table_of(saved(tmp_path, tabbed("\n".join(lines))), "intervals", sectors=known(c=1000))
    assert table.rows["chrom"].to_list() == drawn
