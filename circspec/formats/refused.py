"""Lists the files that circspec recognises and does not read, each with the way to convert it."""

import io
import re
import shlex

from msgspec import Struct

from circspec.diagnostics import Place, error
from circspec.formats.io.source import Source

_HDF5, _ZIP = b"\x89HDF\r\n\x1a\n", b"PK\x03\x04"
_WORKBOOK_PARTS = ("workbook.xml", "workbook.bin", "content.xml")


class _Kind(Struct, frozen=True):
    """A kind of file. A signature must be one that no table can start with, since CRAM and TDF are also genes."""

    what: str
    remedy: str  # NAME stands for the file's name, FILE for it in a shell, and STEM for that without its extension
    signatures: tuple[bytes, ...] = (b"",)  # the first bytes after decompression
    offset: int = 0  # where the signature is
    words: tuple[bytes, ...] = ()  # if there are words or endings, the file's start or name must have one of them
    endings: tuple[str, ...] = ()
    is_text: bool = False  # case and leading blanks are ignored
    is_table: bool = False  # `format` or `columns` can still read it
    code: str = "unknown_format"

    def matches(self, source: Source) -> bool:
        if self.is_table and (source.request.format or source.request.columns):
            return False
        start = source.magic.lstrip().lower() if self.is_text else source.magic
        if not start.startswith(self.signatures, self.offset):
            return False
        is_confirmed = any(word in start for word in self.words) or source.file_name.endswith(self.endings)
        return is_confirmed or not (self.words or self.endings)


_USE_THE_INDEXED_FILE = "name the data file that it belongs to"
_USE_THE_DATA = "name the file of data that it was made from; an `image` track can place a picture"
_KINDS = (
    _Kind(
        "a CRAM file",
        "convert it with `samtools view -b -T reference.fa -o out.bam FILE`",
        (b"CRAM\x01", b"CRAM\x02", b"CRAM\x03", b"CRAM\x04"),
    ),
    _Kind(
        "an mcool file of Hi-C contacts",
        "list its resolutions with `cooler ls FILE`, and convert one with "
        "`cooler dump --join FILE::resolutions/1000000 > contacts.bedpe`",
        (_HDF5,),
        words=(b"HDF5::MCOOL", b"\0resolutions\0"),
        endings=(".mcool",),
    ),
    _Kind(
        "a cool file of Hi-C contacts",
        "convert it with `cooler dump --join FILE > contacts.bedpe`",
        (_HDF5,),
        words=(b"HDF5::Cooler", b"\0pixels\0", b"\0chroms\0"),
        endings=(".cool",),
    ),
    _Kind(
        "a hic file of Hi-C contacts",
        "convert one resolution with `hictk dump --join --resolution 1000000 FILE > contacts.bedpe`",
        (b"HIC\0",),
    ),
    _Kind(
        "a PLINK file of genotypes (a binary .bed)",
        "use its .bim file for the positions, or convert it with `plink --bfile STEM --recode vcf --out out`",
        (b"\x6c\x1b\x00", b"\x6c\x1b\x01"),
    ),
    _Kind(
        "a PLINK 2 file of genotypes",
        "convert it with `plink2 --pfile STEM --export vcf --out out`",
        (b"\x6c\x1b",),
    ),
    _Kind("a D4 file of depths", "convert it with `d4tools view FILE > out.bedgraph`", (b"d4\xdd\xdd",)),
    _Kind(
        "a TDF file for IGV",
        "convert it with `igvtools tdftobedgraph FILE out.bedgraph`",
        (b"TDF", b"IBF"),
        words=(b"\0\0\0",),
    ),
    _Kind(
        "an SRA archive of reads",
        "extract the reads with `fasterq-dump FILE`, then align or assemble them",
        (b"NCBI.sra",),
    ),
    _Kind(
        "an R object (rds)",
        'save it as a table in R, with `write.csv(as.data.frame(readRDS("NAME")), "out.csv")`',
        (b"X\n\0\0\0",),
    ),
    _Kind(
        "an R workspace (RData)",
        'save its table in R, with `write.csv(as.data.frame(get(load("NAME")[1])), "out.csv")`',
        (b"RDX2\nX\n", b"RDX3\nX\n", b"RDA2\nA\n", b"RDA3\nA\n"),
    ),
    _Kind("an Arrow or Feather table", "save it as Parquet or CSV", (b"ARROW1\0\0",)),
    _Kind("an SQLite database", "export one of its tables as CSV", (b"SQLite format 3\0",)),
    _Kind("a Sanger trace (ab1)", "export its bases as FASTA", (b"ABIF\0",)),
    _Kind(
        "BLAST's XML output",
        "run BLAST again with `-outfmt 6`",
        (b"<?xml",),
        words=(b"<blastoutput", b"<blastxml2"),
        is_text=True,
    ),
    _Kind(
        "a GenomeDiff file of breseq",
        "convert it with `gdtools GD2VCF -r reference.gbk -o out.vcf FILE`",
        (b"#=GENOME_DIFF",),
        is_table=True,
    ),
    _Kind(
        "an assembly graph (GFA)",
        "use the assembly's FASTA file, or convert the graph with `gfatools gfa2fa FILE > out.fasta`",
        (b"H\tVN:Z:", b"S\t"),
        endings=(".gfa",),
        is_table=True,
    ),
    _Kind("a BAM index", _USE_THE_INDEXED_FILE, (b"BAI\x01",)),
    _Kind("a tabix index", _USE_THE_INDEXED_FILE, (b"TBI\x01",)),
    _Kind("a CSI index", _USE_THE_INDEXED_FILE, (b"CSI\x01",)),
    _Kind("a CRAM index", _USE_THE_INDEXED_FILE, endings=(".crai",)),
    _Kind("a bgzip index", _USE_THE_INDEXED_FILE, endings=(".gzi",)),
    _Kind("a zstd file", "decompress it with `zstd -d FILE`", (b"\x28\xb5\x2f\xfd",), code="unreadable_file"),
    _Kind("a tar archive", "unpack it with `tar -xf FILE`", (b"ustar\0", b"ustar  \0"), offset=257),
    _Kind("a 7z archive", "unpack it with `7z x FILE`", (b"7z\xbc\xaf\x27\x1c",)),
    _Kind("a RAR archive", "unpack it with `unrar x FILE`", (b"Rar!\x1a\x07",)),
    _Kind("a Word document", "save its table as CSV or as a workbook", (_ZIP,), endings=(".docx",)),
    _Kind("a Geneious document", "export it from Geneious as GenBank", (_ZIP,), endings=(".geneious",)),
    _Kind("a PDF document", "name the file of data that it was made from", (b"%PDF-",)),
    _Kind("a PNG picture", _USE_THE_DATA, (b"\x89PNG\r\n",)),
    _Kind("a JPEG picture", _USE_THE_DATA, (b"\xff\xd8\xff",)),
    _Kind("a GIF picture", _USE_THE_DATA, (b"GIF87a", b"GIF89a")),
    _Kind("a TIFF picture", _USE_THE_DATA, (b"II*\0", b"MM\0*")),
    _Kind("an SVG picture", _USE_THE_DATA, (b"<svg", b"<?xml", b"<!doctype svg"), words=(b"<svg",), is_text=True),
    _Kind(
        "a Git LFS pointer", "download the real file with `git lfs pull`", (b"version https://git-lfs",), is_text=True
    ),
    _Kind(
        "a web page", "download the data file, not the page that shows it", (b"<!doctype html", b"<html"), is_text=True
    ),
    _Kind("rich text", "save it as plain text", (b"{\\rtf",), is_text=True),
)
_ZIP_ARCHIVE = _Kind("a zip archive", "unpack it with `unzip FILE`")


def refuse_unread_format(source: Source) -> None:
    """Raises an error that names the file's format and how to convert it, if it is one that is not read."""
    kind = next((each for each in _KINDS if each.matches(source)), _ZIP_ARCHIVE if _is_zip_archive(source) else None)
    if kind is None:
        return
    names = {"FILE": shlex.quote(source.name), "NAME": source.name}
    names["STEM"] = shlex.quote(source.name.removesuffix(source.path.suffix))
    remedy = re.sub("|".join(names), lambda found: names[found[0]], kind.remedy)
    raise error(kind.code, f"this is {kind.what}, which circspec does not read as data", Place(source.name), remedy)


def _is_zip_archive(source: Source) -> bool:
    """Workbooks are zip files too, and only the names of the parts tell them apart."""
    if not source.magic.startswith(_ZIP):
        return False
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(source.data) if source.compressed else source.path) as archive:
            return not any(name.lower().endswith(_WORKBOOK_PARTS) for name in archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False  # the reader of workbooks reports the damage
