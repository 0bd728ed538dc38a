"""The reads of some regions of a BAM file, found through its index."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec import Struct, field

from circspec.formats.io.binary import damaged, import_extra, library_errors
from circspec.formats.io.source import Source
from circspec.formats.table import Sequence, Span

# Of the sequences' length. Past this, to scan the whole file is quicker.
_LARGEST_SHARE = 0.1


class Excerpt(Struct, frozen=True):
    """A BAM file to scan, and the reads that it leaves out: the mapped ones by their sequence's number."""

    path: Path
    mapped: dict[int, int] = field(default_factory=dict)
    unmapped: int = 0


@contextmanager
def excerpt(source: Source, sequences: tuple[Sequence, ...], spans: list[Span]) -> Iterator[Excerpt]:
    """The whole file, unless the spans are a small part of it and it has an index."""
    index = _index_of(source.path)
    if index is None or sum(end - start for _, start, end, _ in spans) > _LARGEST_SHARE * sum(s.end for s in sequences):
        yield Excerpt(source.path)
        return
    with tempfile.TemporaryDirectory(prefix="circspec-") as folder:
        with library_errors(damaged(source, "BAM")):
            found = _copied(source, index, spans, Path(folder) / "excerpt.bam")
        yield found or Excerpt(source.path)


def _index_of(path: Path) -> Path | None:
    """One that is older than its file may be of another version, and would lose reads."""
    if "##idx##" in str(path.resolve()):  # htslib splits a path there
        return None
    beside = (path.with_name(stem + ending) for stem in (path.name, path.stem) for ending in (".bai", ".csi"))
    return next((each for each in beside if each.is_file() and each.stat().st_mtime >= path.stat().st_mtime), None)


def _copied(source: Source, index: Path, spans: list[Span], path: Path) -> Excerpt | None:
    """None if the index is of no use."""
    pysam = import_extra("pysam", "bam", source, "BAM")
    copied: Counter[str] = Counter()
    try:
        with (
            pysam.AlignmentFile(str(source.path.resolve()), "rb", index_filename=str(index.resolve())) as file,
            pysam.AlignmentFile(str(path), "wb0", template=file) as copy,
        ):
            reached: dict[str, int] = {}
            for name, start, end, _ in spans:
                for read in file.fetch(name, start, end):
                    # A read that starts before the last span's end was met there.
                    if read.reference_start >= reached.get(name, 0) and not read.is_unmapped:
                        copy.write(read)
                        copied[name] += 1
                reached[name] = end
            left = {
                file.get_tid(each.contig): each.mapped - copied[each.contig] for each in file.get_index_statistics()
            }
            return Excerpt(path, left, file.unmapped) if min(left.values(), default=0) >= 0 else None
    except (OSError, ValueError):
        return None
