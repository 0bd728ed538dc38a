"""Extracts the reads of some regions of a BAM file, using its index."""

import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from msgspec import Struct, field

from circspec.formats.io.binary import damaged, import_extra, library_errors
from circspec.formats.io.source import Source
from circspec.formats.table import Sequence, Span

# If the spans cover more than this fraction of the genome, it is faster to scan the whole file.
_MAX_FRACTION = 0.1


class Excerpt(Struct, frozen=True):
    """A BAM file to scan, with counts of the reads that it omits. `mapped` is keyed by reference number."""

    path: Path
    mapped: dict[int, int] = field(default_factory=dict)
    unmapped: int = 0


@contextmanager
def excerpt(source: Source, sequences: tuple[Sequence, ...], spans: list[Span]) -> Iterator[Excerpt]:
    """Yields a temporary BAM of the spans if they are small and there is an index, and otherwise the whole file."""
    index = _find_index(source.path)
    if index is None or sum(end - start for _, start, end, _ in spans) > _MAX_FRACTION * sum(s.end for s in sequences):
        yield Excerpt(source.path)
        return
    with tempfile.TemporaryDirectory(prefix="circspec-") as folder:
        with library_errors(damaged(source, "BAM")):
            found = _copy_reads(source, index, spans, Path(folder) / "excerpt.bam")
        yield found or Excerpt(source.path)


def _find_index(path: Path) -> Path | None:
    """Finds the index. One that is older than the BAM file is ignored, because it may miss reads."""
    if "##idx##" in str(path.resolve()):  # htslib splits a path there
        return None
    candidates = (path.with_name(stem + ending) for stem in (path.name, path.stem) for ending in (".bai", ".csi"))
    return next((each for each in candidates if each.is_file() and each.stat().st_mtime >= path.stat().st_mtime), None)


def _copy_reads(source: Source, index: Path, spans: list[Span], path: Path) -> Excerpt | None:
    """Copies the reads of the spans to `path`. Returns None if the index cannot be used."""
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
                    # A read that starts before the last span's end was already copied with that span.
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
