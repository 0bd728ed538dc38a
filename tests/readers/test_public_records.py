"""Every public file of the binary, sequence, variant and alignment formats, whatever its name and compression."""

import csv
import gzip
import shutil

import pytest

from circspec.formats import FORMATS
from tests.readers.trial import accounted, saved, table_of

_NAMES = """bigwig bigbed 2bit nib bam hal vcf sam fasta fastq genbank psl maf paf chain show-coords blast7 blast6
    collinearity mcscanx-gff newick"""


@pytest.mark.parametrize("known", [FORMATS[name] for name in _NAMES.split()], ids=lambda each: each.name)
def test_counts(shared, tmp_path, known):
    with (shared / "data/SOURCES.tsv").open(encoding="utf-8") as listing:
        entries = [row for row in csv.DictReader(listing, delimiter="\t") if row["format"].lower() == known.name]
    assert entries
    shutil.copy(shared / "data/mcscanx/gj.gff", tmp_path)
    for entry in entries:
        path = shared / "data" / entry["path"]
        table = table_of(path)
        assert entry["records"] in (str(table.rows.height), "NA")
        content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        for copy in (content, gzip.compress(content, 1)):
            again = table_of(saved(tmp_path, copy))
            assert (again.rows.shape, again.rows["end"].sum()) == (table.rows.shape, table.rows["end"].sum())
        # As links, the records of a MAF are its pairs of sequences.
        for shape in {"intervals", "links" if known.name != "maf" else "intervals"} & set(known.shapes):
            assert accounted(table_of(path, shape)) == table.rows.height
