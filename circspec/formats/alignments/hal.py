"""Reads HAL, the HDF5 format of Cactus, in which the segments of each genome are aligned to its parent."""

import ctypes
import os
import re
from collections import Counter
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import polars as pl
from msgspec import Struct
from numpy.typing import NDArray

from circspec.common.records import replace
from circspec.diagnostics import Log, Place, error
from circspec.formats.alignments.pairwise import SHAPES, alignment_table, strand_sign
from circspec.formats.format import Format
from circspec.formats.io.binary import damaged, decompressed_path, import_extra, library_errors
from circspec.formats.io.source import Source
from circspec.formats.sequence_tables import sector_table
from circspec.formats.shapes import empty_table
from circspec.formats.table import Request, Sequence, Table

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_MMAP_SIGNATURE = b"HAL-MMAP"
_ALLOW_UNUSED_BITS = 1  # H5F_RFIC_UNUSUAL_NUM_UNUSED_NUMERIC_BITS


class _Genome(Struct, frozen=True):
    """The sequences of one genome with their offsets. HAL counts positions along the concatenated sequences."""

    sequences: list[Sequence]
    starts: NDArray[np.int64]

    def locate(self, starts: NDArray[np.int64], sizes: NDArray[np.int64], suffix: str = "") -> list[pl.Series]:
        index = np.searchsorted(self.starts, starts, side="right") - 1
        local = starts - self.starts[index]
        return [
            pl.Series(f"chrom{suffix}", [each.name for each in self.sequences], pl.String).gather(index),
            pl.Series(f"start{suffix}", local),
            pl.Series(f"end{suffix}", local + sizes),
        ]


def file_access(h5py: ModuleType) -> Any:
    """Returns HDF5's settings for opening a file, without the one integrity check that HAL's names fail.

    HAL stores a name as an integer type of the name's size and 8 bits of precision, which HDF5 1.14.4 and later take
    for damage. They offer a switch that h5py does not wrap, so it is called in the library that h5py has loaded.
    """
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    if hasattr(access, "set_file_locking"):
        access.set_file_locking(False, True)  # network file systems refuse locks
    # Unix finds the symbol through h5py's own module; the Windows wheel keeps hdf5.dll beside it.
    module = Path(h5py.h5p.__file__)
    library = ctypes.CDLL(str(next(module.parent.glob("hdf5.dll"), module)))
    if relax := getattr(library, "H5Pset_relax_file_integrity_checks", None):
        relax(ctypes.c_int64(access.id), ctypes.c_uint64(_ALLOW_UNUSED_BITS))
    return access


def _open(h5py: ModuleType, path: Path) -> Any:
    return h5py.File(h5py.h5f.open(os.fsencode(path), h5py.h5f.ACC_RDONLY, file_access(h5py)))


def _raw_rows(h5py: ModuleType, group: Any, name: str) -> tuple[list[bytes], Any]:
    """Returns the raw rows of a dataset, and its type. NumPy has no type that HAL's names convert to."""
    dataset = h5py.h5d.open(group.id, name.encode())
    stored = dataset.get_type()
    rows = np.zeros(dataset.shape, f"V{stored.get_size()}")
    dataset.read(h5py.h5s.ALL, h5py.h5s.ALL, rows, mtype=stored)
    return rows.tolist(), stored


def _genome(h5py: ModuleType, group: Any, name: str) -> _Genome:
    if "SEQIDX_ARRAY" in group:  # version 2 has one start more than it has names
        bounds = group["SEQIDX_ARRAY"]["start"].astype(np.int64)
        names = _raw_rows(h5py, group, "SEQNAME_ARRAY")[0][: len(bounds) - 1]
        starts, lengths = bounds[:-1], np.diff(bounds)
    else:
        rows, stored = _raw_rows(h5py, group, "SEQUENCE_ARRAY")
        at = {stored.get_member_name(index): stored.get_member_offset(index) for index in range(stored.get_nmembers())}
        names = [row[at[b"name"] :] for row in rows]
        starts, lengths = (
            np.array([int.from_bytes(row[at[key] : at[key] + 8], "little") for row in rows], np.int64)
            for key in (b"start", b"length")
        )
    sequences = [
        Sequence(text.partition(b"\0")[0].decode(errors="replace"), length, group=name)
        for text, length in zip(names, lengths.tolist(), strict=True)
    ]
    return _Genome(sequences, starts)


def _with_unique_names(genomes: dict[str, _Genome]) -> dict[str, _Genome]:
    """Prefixes the genome to names that several genomes use, as hal2maf does. The alias matches a group's sector."""
    uses = Counter(each.name for genome in genomes.values() for each in genome.sequences)

    def unique(each: Sequence) -> Sequence:
        return (
            replace(each, name=f"{each.group}.{each.name}", aliases=(f"{each.group}/{each.name}",))
            if uses[each.name] > 1
            else each
        )

    return {name: replace(genome, sequences=list(map(unique, genome.sequences))) for name, genome in genomes.items()}


def _parents(phylogeny: str) -> dict[str, str | None]:
    """Returns the parent of each genome. Read backwards, a Newick tree names every parent just before its children."""
    parents: dict[str, str | None] = {}
    ancestors: list[str | None] = [None]
    last = None
    for token in reversed(re.findall(r"[()]|[^(),;]+", re.sub(r":[^(),;]*", "", phylogeny.strip()))):
        if token == ")":
            ancestors.append(last)
        elif token == "(":
            ancestors.pop()
        else:
            last = token
            parents[token] = ancestors[-1]
    return dict(reversed(parents.items()))


def _segments(file: Any, genomes: dict[str, _Genome], name: str, parent: str) -> pl.DataFrame:
    top = file[name]["TOP_ARRAY"][:]
    sizes, top = np.diff(top["genomeIdx"]), top[:-1]  # the last row only marks the end
    aligned = top["parentIdx"] >= 0
    top, sizes = top[aligned], sizes[aligned]
    parent_starts = file[parent]["BOTTOM_ARRAY"]["genomeIdx"][top["parentIdx"]]
    ends = [*genomes[name].locate(top["genomeIdx"], sizes), *genomes[parent].locate(parent_starts, sizes, "2")]
    return pl.DataFrame(ends).with_columns(
        strand=pl.lit("+"),
        strand2=strand_sign(pl.lit(pl.Series(top["reverseFlag"] != 0))),
        genome=pl.lit(name),
        parent=pl.lit(parent),
        duplicated=pl.Series(top["paralogyIdx"] >= 0),
    )


def _read(source: Source, request: Request, log: Log) -> Table:
    if source.magic.startswith(_MMAP_SIGNATURE):
        hint = "convert it with: halExtract --outputFormat hdf5"
        raise error(
            "unknown_format", "this HAL file uses the mmap layout, and only HDF5 can be read", Place(source.name), hint
        )
    h5py = import_extra("h5py", "hal", source, "HAL")
    with decompressed_path(source) as path, library_errors(damaged(source, "HAL")), _open(h5py, path) as file:
        if "Phylogeny" not in file:
            hint = "`circspec formats` lists the formats that can be read"
            raise error("unknown_format", "this HDF5 file is not a HAL alignment", Place(source.name), hint)
        phylogeny = file["Phylogeny"].attrs["Phylogeny"]
        parents = _parents(phylogeny if isinstance(phylogeny, str) else phylogeny.decode())
        genomes = _with_unique_names({name: _genome(h5py, file[name], name) for name in parents})
        sequences = tuple(each for genome in genomes.values() for each in genome.sequences)
        frames = [
            _segments(file, genomes, name, parent)
            for name, parent in parents.items()
            if parent and request.shape != "sectors"
        ]
    if request.shape == "sectors":
        return sector_table(source, sequences)
    # A genome is both a child and a parent, and its own segments are enough for a track.
    request = replace(request, sectors=None)
    return alignment_table(source, request, log, pl.concat(frames), sequences) if frames else empty_table(request.shape)


HAL = Format(
    name="hal",
    summary="A Cactus alignment in HDF5 (needs the `hal` extra). Each record is a segment aligned to the parent genome",
    endings=(".hal",),
    shapes=SHAPES,
    coordinates="0-based",
    columns='`genome`, `parent`, `duplicated`; `filter: genome == "Mouse"` selects one genome. '
    "A sequence name that several genomes use becomes `Mouse.chr1`",
    fields={
        **dict.fromkeys(("chrom", "start", "end", "strand"), "the segment"),
        **dict.fromkeys(("chrom2", "start2", "end2", "strand2", "name"), "its segment in the parent"),
    },
    recognises=lambda source: source.magic.startswith((_HDF5_SIGNATURE, _MMAP_SIGNATURE)),
    read=_read,
)
