"""Files that are recognised and not read. The files are made up, and most have only their first bytes."""

import gzip
import io
import tarfile
import zipfile

import pytest

from tests.readers.trial import fault_of, intervals, output_of, saved, table_of
from tests.support import run

ZEROS = bytes(40)


def archive(kind):
    buffer = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(buffer, "w") as packed:
            packed.writestr("a.bed", "chr1\t1\t2\n")
    else:
        with tarfile.open(fileobj=buffer, mode="w:gz") as packed:
            packed.addfile(tarfile.TarInfo("a.bed"))
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "what", "remedy"),
    [
        ("a.bam", b"CRAM\x03\x00" + ZEROS, "CRAM", "samtools view -b -T reference.fa -o out.bam a.bam"),
        ("a.cool", b"\x89HDF\r\n\x1a\n" + ZEROS, "a cool", "cooler dump --join a.cool"),
        ("a.mcool", b"\x89HDF\r\n\x1a\n" + ZEROS, "mcool", "a.mcool::resolutions/"),
        ("a", b"HIC\0\x08" + ZEROS, "hic", "hictk dump"),
        ("my FILE.bed", b"\x6c\x1b\x01\xff\xef", "PLINK", "--bfile 'my FILE' "),
        ("a.pgen", b"\x6c\x1b\x10" + ZEROS, "PLINK 2", "--pfile a "),
        ("a", b"d4\xdd\xdd" + ZEROS, "D4", "d4tools view"),
        ("a", b"TDF4\x04" + ZEROS, "TDF", "tdftobedgraph"),
        ("a", b"NCBI.sra" + ZEROS, "SRA", "fasterq-dump"),
        ("a.rds", gzip.compress(b"X\n\0\0\0\x03" + ZEROS), "rds", 'readRDS("a.rds")'),
        ("a", gzip.compress(b"RDX3\nX\n" + ZEROS), "RData", "load("),
        ("a", b"BAI\x01" + ZEROS, "BAM index", "data file"),
        ("a", gzip.compress(b"TBI\x01" + ZEROS), "tabix index", "data file"),
        ("a.crai", gzip.compress(b"0\t1\t50\t300\t180\t90\n"), "CRAM index", "data file"),
        ("a.bed.zst", b"\x28\xb5\x2f\xfd\x04", "zstd", "zstd -d a.bed.zst"),
        ("a", archive("zip"), "zip", "unzip a"),
        ("a", archive("tar"), "tar", "tar -xf a"),
        ("a.gd", b"#=GENOME_DIFF\t1.0\nSNP\t1\t.\tc\t841\tC\n", "GenomeDiff", "GD2VCF"),
        ("a.gfa", b"S\t1\tACGT\n", "GFA", "gfa2fa"),
        ("a", b"%PDF-1.7\n", "PDF", "data"),
        ("a", b"\x89PNG\r\n\x1a\n" + ZEROS, "PNG", "`image`"),
        ("a", b'<?xml version="1.0"?>\n<svg/>', "SVG", "`image`"),
        ("a", b'<?xml version="1.0"?>\n<BlastOutput>', "BLAST", "-outfmt 6"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_known_format_is_refused_by_name_with_its_remedy(tmp_path, name, content, what, remedy):
    fault = fault_of(saved(tmp_path, content, name), "intervals")
    assert what in fault.message
    assert remedy in fault.hint


@pytest.mark.parametrize("name", ["CRAM", "HIC1", "TDF", "BAI1", "RDX3", "X", "ABIF"])
def test_a_table_may_start_with_the_letters_of_a_signature(tmp_path, name):
    assert intervals(table_of(saved(tmp_path, f"{name}\t1\t20\n{name}\t30\t50\n", "a.bed")))[0] == (name, 1, 20)


@pytest.mark.parametrize(("groups", "what"), [(["chroms", "bins", "pixels"], "a cool"), (["resolutions"], "mcool")])
def test_contacts_are_told_from_hal_by_their_content(tmp_path, groups, what):
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "data", "w") as file:
        for group in groups:
            file.create_group(group)
    assert what in fault_of(tmp_path / "data").message


def test_a_cram_from_samtools_is_refused_by_init_too(tmp_path):
    sam = saved(tmp_path, "@SQ\tSN:a\tLN:9\nr\t0\ta\t1\t9\t2M\t*\t0\t0\tAC\tII\n", "a.sam")
    reference = saved(tmp_path, ">a\nACGTACGTA\n", "a.fa")
    cram = saved(tmp_path, output_of("samtools", "view", "-C", "-T", reference, sam), "a.cram")
    assert "samtools view -b" in run("init", cram, "-o", tmp_path / "plot.yaml").output
