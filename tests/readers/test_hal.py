"""HAL. The small alignment is made up."""

import sys

import numpy as np
import polars as pl
import pytest

from circspec.formats.alignments.hal import file_access
from tests.readers.trial import fault_of, lengths, links, saved, table_of

h5py = pytest.importorskip("h5py")

TOP = [("genomeIdx", "i8"), ("paralogyIdx", "i8"), ("parentIdx", "i8"), ("reverseFlag", "i1")]


def add_genome(file, name, sequences, top=(), bottom=()):
    """As version 2 stores it, names in the integer type that HDF5 takes for damage."""
    group = file.create_group(name)
    group["SEQIDX_ARRAY"] = np.array(np.cumsum([0, *sequences.values()]), [("start", "u8")])
    group["TOP_ARRAY"] = np.array(list(top), TOP)
    group["BOTTOM_ARRAY"] = np.array(list(bottom), [("genomeIdx", "i8")])
    wide = h5py.h5t.NATIVE_INT8.copy()
    wide.set_size(40)
    wide.set_precision(8)
    names = h5py.h5d.create(group.id, b"SEQNAME_ARRAY", wide, h5py.h5s.create_simple((len(sequences),)))
    names.write(h5py.h5s.ALL, h5py.h5s.ALL, np.array(list(sequences), "S40"), mtype=wide)


@pytest.fixture
def hal(tmp_path):
    with h5py.File(h5py.h5f.create(bytes(tmp_path / "data"), fapl=file_access(h5py))) as file:
        file.create_group("Phylogeny").attrs["Phylogeny"] = "(Kid:0.1)Anc;"
        add_genome(file, "Anc", {"c1": 30, "a2": 20}, bottom=[0, 10, 30, 35, 50])
        segments = [(0, -1, 0, 0), (10, -1, -1, 0), (12, -1, 3, 1), (27, 0, 0, 0)]
        add_genome(file, "Kid", {"c1": 12, "k2": 15}, top=segments)
    return tmp_path / "data"


def test_segments_link_to_the_parent(hal):
    before = hal.read_bytes()
    table = table_of(hal, "links")
    assert links(table) == [("Kid.c1", 0, 10, "Anc.c1", 0, 10, False), ("k2", 0, 15, "a2", 5, 20, True)]
    assert lengths(table) == [("Kid.c1", 12), ("k2", 15), ("Anc.c1", 30), ("a2", 20)]
    assert hal.read_bytes() == before


def test_a_cut_file_is_a_quiet_error(hal, tmp_path, capfd):
    assert fault_of(saved(tmp_path, hal.read_bytes()[:-50], "cut")).code == "damaged_file"
    assert capfd.readouterr().err == ""


def test_without_h5py_the_error_gives_the_command(hal, monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    assert 'pip install ".[hal]"' in fault_of(hal).hint


def test_the_linked_bases_are_alike(shared):
    """The reader never looks at the file's DNA, so that checks its positions. This file has no inversion."""
    path = shared / "data/hal/blanchette.hal"
    rows = table_of(path, "links").rows.filter(pl.col("genome") == "MOUSE")
    with h5py.File(path) as file:
        packed = [file[name]["DNA_ARRAY"][:] for name in ("MOUSE", "Anc4")]
    mouse, parent = (np.stack([each >> 4, each], axis=1).ravel() & 7 for each in packed)  # the fourth bit is case
    ends = rows.select("start", "end", "start2", "end2").iter_rows()
    alike = np.concatenate([mouse[start:end] == parent[start2:end2] for start, end, start2, end2 in ends])
    assert len(alike) > len(mouse) / 2
    assert alike.mean() > 0.85
