"""Finds the files that a spec names, and reads each once."""

import os
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import polars as pl
from msgspec import Struct, field

from circspec import formats
from circspec.common.records import replace
from circspec.common.threads import are_large
from circspec.diagnostics import Diagnostic, Log, Place, nearest
from circspec.formats.genes.meaning import GENE_COLUMNS, NEEDED_COLUMNS
from circspec.formats.io import parts
from circspec.formats.table import Request, Shape, Table
from circspec.inputs.file_facts import HEADER_FIELDS, escaped, header_facts, label_of, samples_in
from circspec.inputs.inline import inline_frame
from circspec.spec.nodes import Node
from circspec.spec.source import Data, DataSource

# Where Circos looks, in its order, after the folder itself.
_CIRCOS_FOLDERS = ("etc", "data", "..", "../etc", "../data", "../..", "../../etc", "../../data")
_READING_KEYS = ("format", "delimiter", "one_based", "sheet", "encoding", "decimal", "header", "strands")
_USUAL_ROW_BYTES = 50

_State = tuple[int, int] | None
# Tables by file, state and request, with the messages from reading them and the states of their companion files.
# It may be kept between builds.
TableCache = dict[tuple[Path, _State, str], tuple[Table, Log, list[_State]]]


class Input(Struct, frozen=True):
    """One entry of a `data` key, with the table that was read from it."""

    table: Table
    source: DataSource
    node: Node
    place: Callable[[int | None], Place]
    request: Request = field(default_factory=Request)
    reader: Callable[[Request], "Input"] | None = None  # None for rows that a track made itself
    # From the steps that have run on it: the other files that they read, and the rows that found no match there.
    joined: tuple["Input", ...] = ()
    unmatched: int = 0

    def read_as(self, request: Request) -> "Input":
        return self.reader(request) if self.reader else self

    def with_all_parts(self) -> "Input":
        """Reads the rest of a large text file, if the table has only its first part."""
        return self.read_as(replace(self.request, streamed=False)) if self.table.parts else self

    @property
    def path(self) -> str | None:
        """The file that was read, as messages name it, or the name of a table from Python. None for inline rows."""
        return None if self.source.path is None else self.place(None).file

    @property
    def name(self) -> str:
        """The file's name without its folder and extensions."""
        return Path(Path(self.source.path or "rows").name.removesuffix(".gz")).stem


class Files(Struct):
    """Finds and reads the data of one build, and keeps a list of the files that it used."""

    log: Log
    data_path: list[Path] = field(default_factory=list)
    frames: Mapping[str, pl.DataFrame] = field(default_factory=dict)  # tables given from Python, by name
    functions: Mapping[str, Callable[..., object]] = field(default_factory=dict)  # and functions that draw cells
    style_keys: Collection[str] = ()  # the names of the style properties, which inline rows may set
    cache: TableCache = field(default_factory=dict)
    used: list[Path] = field(default_factory=list)
    sought: list[Path] = field(default_factory=list)  # paths where a new file would change the build
    every_column: bool = False  # is read even from a large file, because tooltips show them all
    spec: Node | None = None
    left_out_columns: bool = False  # of some large file
    rules_use_gene_columns: bool = False  # the top-level ones, which may apply to any layer
    reading: dict[Path, threading.Lock] = field(default_factory=dict)  # so that two threads do not parse one file

    def search_from(self, root: Node) -> None:
        """Takes the folders to search from a spec, which need not be valid."""
        self.spec = root
        circles = [root, *(root / "panels").mappings()]
        self.rules_use_gene_columns = any(uses_gene_columns(each / "rules") for each in circles)
        specified = root / "figure" / "data_path"
        entries = specified.value if isinstance(specified.value, list) else [specified]
        self.data_path = [root.folder, *(each.folder / each.value for each in entries if isinstance(each.value, str))]

    def read(self, data: Data, node: Node, request: Request) -> list[Input]:
        return [self._read_one(source, own, request) for source, own in sources(data, node)]

    def are_read_together(self, layers: list[tuple[Data | None, Node]]) -> bool:
        """Whether threads would read these layers' files sooner. Large files are read one at a time, to save memory."""
        named = [
            [own.folder / each.path for each, own in sources(data or [], node) if each.path] for data, node in layers
        ]
        found = [[path for path in paths if os.path.isfile(path)] for paths in named]  # noqa: PTH113 (never raises)
        row_counts = (sum(path.stat().st_size for path in paths) // _USUAL_ROW_BYTES for paths in found)
        return are_large(row_counts) and not any(parts.is_large(path) for paths in found for path in paths)

    @contextmanager
    def used_in_any_order(self) -> Iterator[None]:
        """Sorts the files that are first used meanwhile, such as indexes. Threads find them in no fixed order."""
        count = len(self.used)
        yield
        self.used[count:] = sorted(set(self.used[count:]))

    def find(self, name: str, node: Node) -> Path:
        path = Path(name).expanduser() if name.startswith("~/") else Path(name)
        named = [node.folder, *self.data_path]
        folders = [*named, *(node.folder / folder for folder in _CIRCOS_FOLDERS)]
        candidates = [path] if path.is_absolute() else list(dict.fromkeys(folder / path for folder in folders))
        found = next((candidate for candidate in candidates if os.path.isfile(candidate)), None)  # noqa: PTH113 (never raises)
        self.sought += candidates[: None if found is None else candidates.index(found)]
        if found is None:
            sought = "\n".join(f"  {os.path.normpath(candidate)}" for candidate in candidates)
            raise node.error(
                "missing_file", f"cannot find '{name}'\nlooked for:\n{sought}", _advice(name, candidates[0])
            )
        if not path.is_absolute() and found not in (folder / path for folder in named):
            self._note_other_folder(name, found, node)
        self._use(found)
        return found

    def _note_other_folder(self, name: str, found: Path, node: Node) -> None:
        """A file of the same name in a folder nearby may belong to another project."""
        shown = os.path.normpath(found)
        message = f"'{name}' is not in the spec's folder, so {shown} is used"
        hint = (
            f"to confirm this, write the path as '{named_from(node.folder, found)}', or add its folder to 'data_path'"
        )
        self.log.add(Diagnostic("note", "guessed_folder", message, node.place, hint, {"file": shown}))

    def _use(self, path: Path) -> None:
        if path not in self.used:
            self.used.append(path)

    def _read_one(self, source: DataSource, node: Node, request: Request) -> Input:
        request = replace(request, columns=source.columns or {}, **{key: getattr(source, key) for key in _READING_KEYS})
        request = replace(request, gene_columns=request.gene_columns or self.rules_use_gene_columns)
        table, place = self._table(source, node, request)
        return Input(table, source, node, place, request, partial(self._read_one, source, node))

    def _table(self, source: DataSource, node: Node, request: Request) -> tuple[Table, Callable[[int | None], Place]]:
        if source.path is None:
            places = {row.place.line: row.place for row in reversed((node / "rows").value)}
            table = formats.read_frame(inline_frame(node / "rows", self.style_keys), node.place.file, request, self.log)
            return table, lambda line: places.get(line, node.place)
        name = source.path
        if name in self.frames:
            return formats.read_frame(self.frames[name], name, request, self.log), lambda line: Place(name, line)
        path = self.find(name, node / "path")
        shown = os.path.normpath(path)
        # A small file is read whole either way, so layers that differ only in this share its table.
        table, log = self._cached(path, shown, replace(request, deferred=request.defers(path)))
        for diagnostic in log.diagnostics:
            self.log.add(diagnostic)
        for companion in table.companions:
            self._use(companion)
        return table, lambda line: formats.Source(path, shown, source.encoding).place(line)

    def _cached(self, path: Path, shown: str, request: Request) -> tuple[Table, Log]:
        state, whole = file_state(path), replace(request, streamed=False)
        request = replace(request, mentioned=self._mentioned()) if parts.is_large(path) else whole
        # A table that has every row and column serves any spec.
        general, own = ((path, state, repr(each)) for each in (whole, request))
        with self.reading.setdefault(path, threading.Lock()):
            known = self.cache.get(general) or self.cache.get(own)
            if known is None or known[2] != list(map(file_state, known[0].companions)):
                log = Log()
                self.log.activity = f"reading {shown} ({(state or (0, 0))[1] / 1e6:,.0f} MB)"
                is_plain = request.format is None and request.encoding is None
                parsed = self.cache.get(parse_key(path)) if is_plain else None
                table = formats.read(path, shown, request, log, parsed and parsed[0].parsed)
                known = table, log, list(map(file_state, table.companions))
                self.cache[own if table.is_large else general] = known
                if is_plain and table.parsed:
                    self.cache[parse_key(path)] = known
        self.left_out_columns |= known[0].is_large and request.mentioned is not None
        return known[0], known[1]

    def _mentioned(self) -> str | None:
        """A function that draws cells may use any column."""
        if self.spec is None or self.every_column or self.functions:
            return None
        return "\n".join([*self.spec.texts(), *(NEEDED_COLUMNS if uses_gene_columns(self.spec) else ())])

    def fact_of(self, path: Node, field: str) -> str | list[str] | None:
        """Returns what a reference such as `${genome.organism}` stands for, or None if there is no such field."""
        if field == "label":
            return escaped(label_of(Path(path.text or "")))
        if field not in (*HEADER_FIELDS, "samples"):
            return None
        shape: Shape = "records" if field == "samples" else "sectors"
        (read,) = replace(self, log=Log()).read(path.text or "", path, Request(shape))
        if field != "samples":
            return header_facts(read.table.sequences)[field]
        if not (samples := samples_in(read.table)):
            raise path.error("bad_value", f"{path.text} has no column 'sample'", "list the samples in the spec")
        return samples


def uses_gene_columns(node: Node) -> bool:
    return any(name in text for text in node.texts() for name in GENE_COLUMNS)


def parse_key(path: Path) -> tuple[Path, _State, str]:
    """The key under which a cache holds a table for the sake of its `parsed`."""
    return path, file_state(path), "parsed"


def file_state(path: Path) -> _State:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def sources(data: Data, node: Node) -> Iterator[tuple[DataSource, Node]]:
    for index, entry in enumerate(data if isinstance(data, list) else [data]):
        yield entry if isinstance(entry, DataSource) else DataSource(path=entry), node / index


def _advice(name: str, first: Path) -> str:
    if "://" in name:
        return "circspec reads local files only; download it first"
    if os.path.isdir(first):  # noqa: PTH112 (never raises)
        return "this is a folder; name a file in it"
    try:
        close = nearest(first.name, sorted(entry.name for entry in first.parent.iterdir()), 0.7)
    except (OSError, ValueError):
        close = None
    return f"did you mean '{close}'?" if close else "paths are relative to the spec's folder; 'data_path' adds others"


def named_from(folder: Path, path: Path) -> str:
    """Returns the path relative to `folder`, unless they have only the root in common.

    The result is checked, because `..` in a folder that is a symbolic link leads somewhere else.
    """
    absolute = path.absolute()
    real = absolute.parent.resolve() / path.name
    for target, start in ((absolute, folder.absolute()), (real, folder.resolve())):
        if target.parts[:2] == start.parts[:2]:
            relative = Path(os.path.relpath(target, start))
            if (folder.resolve() / relative).resolve() == path.resolve():
                return ("./" if relative.parts[0] == "~" else "") + relative.as_posix()
    return real.as_posix()
