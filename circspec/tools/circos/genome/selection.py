"""Selects and orders the ideograms, by `chromosomes` and its `_breaks`, `_order` and `_reverse` settings."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby
from typing import NamedTuple

from msgspec import Struct, field

from circspec.diagnostics import error, suggest
from circspec.formats.table import Sequence
from circspec.tools.circos.config.paths import FileFinder
from circspec.tools.circos.config.settings import Settings, listed
from circspec.tools.circos.genome.karyotype import Karyotype
from circspec.tools.circos.perl import as_text
from circspec.tools.circos.perl.operations import matching
from circspec.tools.circos.remarks import UntranslatableError

Span = tuple[float, float]

_RECORD = re.compile(r"([-!]?)\s*(/.+/|[^\[:=]+?)\s*(?:\[([^\]]+)\])?\s*(?:[:=]\s*(.*))?")
_RUN = re.compile(r"(\(|\d+\.?\d*|\.\d+)(?:-(\)|\d+\.?\d*|\.\d+))?")


class Ideogram(Struct, eq=False):
    """A chromosome, or a part of one, that is shown. It becomes one sector."""

    chromosome: Sequence
    tag: str
    start: float
    end: float
    reverse: bool = False
    alone: bool = True  # the only part of its chromosome that is shown
    style: dict[str, str] = field(default_factory=dict)  # the parameters that rules have set

    @property
    def name(self) -> str:
        return self.chromosome.name

    @property
    def region(self) -> str:
        whole = (self.start, self.end) == (self.chromosome.start, self.chromosome.end)
        return self.name if whole else region(self.name, self.start, self.end)

    @property
    def selector(self) -> str:
        """Returns the text that selects this ideogram in a spec."""
        return self.name if self.alone else self.region


class Record(NamedTuple):
    """One item of a list such as `hs1[a]:0-100;-hs2;/mm/`."""

    names: list[str]
    rejects: bool
    tag: str | None
    spans: list[Span] | None
    is_pattern: bool


def picked(word: str, names: Iterable[str]) -> list[str]:
    """Returns the names that a /pattern/ matches. Any other word is returned as it is."""
    return matching(word[1:-1], list(names)) if re.fullmatch("/.+/", word) else [word]


def region(name: str, start: float, end: float) -> str:
    return f"{name}:{as_text(start)}-{as_text(end)}"


def records(settings: Settings, key: str, karyotype: Karyotype, unit: float, tags: bool = False) -> list[Record]:
    """Parses a list of chromosomes. With `tags`, a name may also be an ideogram's tag."""
    found = []
    for item in listed(settings.text(key), ";"):
        try:
            match = _RECORD.fullmatch(item)
            if not match:
                raise UntranslatableError("it is not a chromosome", hint="write it as hs1, -hs1, /hs/ or hs1[a]:0-100")
            sign, name, tag, runs = match.groups()
            is_pattern = name.startswith("/") and name.endswith("/") and len(name) > 2
            if not is_pattern and not tags and name not in karyotype.chromosomes:
                raise UntranslatableError(
                    "the karyotype has no such chromosome", hint=suggest(name, karyotype.names[:2000], "names")
                )
            names = matching(name[1:-1], karyotype.by_number) if is_pattern else [name]
            found.append(Record(names, bool(sign), tag, _spans(runs, unit) if runs else None, is_pattern))
        except UntranslatableError as fault:
            settings.remarks.warn(f"'{item[:60]}' is ignored: {fault}", settings.place(key), fault.hint)
    return found


def _spans(runs: str, unit: float) -> list[Span]:
    spans = []
    for run in runs.replace(" ", "").split(","):
        if not (match := _RUN.fullmatch(run)):
            raise UntranslatableError(f"'{run}' is not a range", hint="write it as 0-100, (-100 or 100-)")
        ends = ({"(": "-inf", ")": "inf"}.get(end, end) for end in (match[1], match[2] or match[1]))
        start, end = (round(float(end) * unit, 6) for end in ends)
        spans.append((start, end))
    return spans


def without(spans: list[Span], holes: list[Span]) -> list[Span]:
    for low, high in holes:
        parts = (part for start, end in spans for part in ((start, min(end, low)), (max(start, high), end)))
        spans = [(start, end) for start, end in parts if start < end]
    return spans


def select(root: Settings, karyotype: Karyotype, unit: float, finder: FileFinder) -> list[Ideogram]:
    requested = sorted(records(root, "chromosomes", karyotype, unit), key=lambda record: not record.is_pattern)
    holes: dict[str, list[Span]] = {}
    for cut in records(root, "chromosomes_breaks", karyotype, unit):
        for name in cut.names:
            # Circos counts both ends of a range, and shows one base more after a break than before it.
            holes.setdefault(name, []).extend((start if start else -1, end - 1) for start, end in cut.spans or ())
    ideograms = []
    for name, record in _accepted(root, requested, karyotype):
        own = karyotype.chromosomes[name]
        spans = [(start, end - 1) for start, end in record.spans] if record and record.spans else [(own.start, own.end)]
        for start, end in without(
            [(max(start, own.start), min(end, own.end)) for start, end in spans], holes.get(name, [])
        ):
            if start < end:
                ideograms.append(Ideogram(own, (record and record.tag) or name, start, end))
    if not ideograms:
        hint = "check 'chromosomes' and 'chromosomes_display_default'"
        raise error("no_sectors", "no chromosome is left to draw", root.place("chromosomes"), hint)
    _reverse(root, ideograms)
    for _, run in groupby(sorted(ideograms, key=lambda each: each.name), lambda each: each.name):
        for ideogram in (parts := list(run)):
            ideogram.alone = len(parts) == 1
    return _with_parts_reversed(_ordered(root, ideograms, karyotype, finder))


def _reverse(root: Settings, ideograms: list[Ideogram]) -> None:
    """Marks the reversed ideograms.

    `-/x/` makes an exception to the other patterns. Circos applies the patterns in no fixed order, and then the names.
    """
    items = listed(root.text(key := "chromosomes_reverse"))
    steps = (
        ([item for item in items if item.startswith("/")], True),
        ([item[1:] for item in items if item.startswith("-/")], False),
        ([item for item in items if not item.startswith(("/", "-/"))], True),
    )
    for own, reverse in steps:
        for ideogram, _ in chain.from_iterable(_groups(own, root, key, ideograms, by_name=False)):
            ideogram.reverse = reverse


def _accepted(root: Settings, requested: list[Record], karyotype: Karyotype) -> Iterator[tuple[str, Record | None]]:
    by_name: dict[str, list[Record]] = {}
    for record in requested:
        for name in record.names:
            by_name.setdefault(name, []).append(record)
    names = list(by_name)
    by_default = root.flag("chromosomes_display_default", True)
    if by_default:
        names = karyotype.names if root.flag("chromosomes_order_by_karyotype") else karyotype.by_number
    accepted: dict[tuple[str, str | None], Record | None] = {}
    for name in names:
        own = by_name.get(name, [])
        if not own:
            accepted[name, None] = None
        elif not own[-1].rejects:
            particular = [each for each in own if not each.rejects and not each.is_pattern]
            for record in particular or own[-1:]:
                accepted.setdefault((name, record.tag), record)
    keys = (
        list(accepted)
        if by_default
        else sorted(accepted, key=lambda key: requested.index(accepted[key] or requested[0]))
    )
    return ((name, accepted[name, tag]) for name, tag in keys)


def assigned(root: Settings, key: str, ideograms: list[Ideogram], by_name: bool = False) -> list[tuple[Ideogram, str]]:
    """Pairs each ideogram with its value in a list such as `/hs/=red;hs1=blue`. Patterns come first."""
    return [pair for group in assigned_groups(root, key, ideograms, by_name) for pair in group]


def assigned_groups(
    root: Settings, key: str, ideograms: list[Ideogram], by_name: bool = False
) -> Iterator[list[tuple[Ideogram, str]]]:
    return _groups(listed(root.text(key)), root, key, ideograms, by_name)


def _groups(
    items: list[str], root: Settings, key: str, ideograms: list[Ideogram], by_name: bool
) -> Iterator[list[tuple[Ideogram, str]]]:
    known: dict[str, list[Ideogram]] = {}
    for each in ideograms:
        for name in {each.tag, each.name if by_name else each.tag}:
            known.setdefault(name, []).append(each)
    for item in sorted(items, key=lambda item: not item.startswith("/")):
        match = re.fullmatch(r"(/.+/|[^:=]*?)\s*(?:[:=]\s*(.*))?", item, re.DOTALL)
        name, value = match.groups(default="") if match else ("", "")
        try:
            names = picked(name, known)
        except UntranslatableError as fault:
            root.remarks.warn(f"not translated: {fault}", root.place(key))
            continue
        yield list(dict.fromkeys((each, value) for name in names for each in known.get(name, ())))


def _ordered(root: Settings, ideograms: list[Ideogram], karyotype: Karyotype, finder: FileFinder) -> list[Ideogram]:
    """Sorts the ideograms by `chromosomes_order`.

    `^` and `$` fix a group at the start or the end, `|` separates groups, and `-` stands for any other ideogram.
    """
    words = listed(root.text("chromosomes_order")) or _order_file(root, finder) or ["^", *karyotype.names]
    known: dict[str, list[Ideogram]] = {}
    for each in ideograms:
        for name in dict.fromkeys((each.name, each.tag)):
            known.setdefault(name, []).append(each)
    left = dict.fromkeys(ideograms)
    places: dict[float, Ideogram | None] = {}
    for _, run in groupby(words, lambda word: word == "|"):
        group = list(run)
        members: list[Ideogram | None] = []
        for word in group:
            if word == "-":
                members.append(None)
            for name in picked(word, known):
                own = known.get(name, [])
                if word == name and all(each.tag != name for each in own):
                    # The name of a chromosome whose parts are all tagged only keeps places, as `-` does.
                    members += [None] * len(own)
                else:
                    members += [each for each in own if left.pop(each, 1) is None]
        first = _first_place(group, members, ideograms)
        free = (
            at
            for at in (first, *range(2 * len(ideograms) + len(words)))
            if not places.keys() & range(at, at + len(members))
        )
        places |= dict(enumerate(members, next(free)))
    rest = iter(left)
    filled = {at: each or next(rest, None) for at, each in sorted(places.items())}
    filled |= {at: next(rest, None) for at in range(len(ideograms)) if at not in filled}
    return [each for _, each in sorted(filled.items()) if each]


def _first_place(group: list[str], members: list[Ideogram | None], ideograms: list[Ideogram]) -> int:
    """Returns the index where a group starts. Without `^` or `$`, it stays where its first ideogram was."""
    if "^" in group or "$" in group:
        return 0 if "^" in group else len(ideograms) - len(members)
    return next((max(ideograms.index(each) - at, 0) for at, each in enumerate(members) if each), 0)


def _order_file(root: Settings, finder: FileFinder) -> list[str]:
    def words(name: str) -> list[str]:
        if not (path := finder.find(name)):
            raise UntranslatableError(f"cannot find '{name}'", hint=finder.hint)
        return [line.split()[0] for line in path.read_text(errors="replace").splitlines() if line.strip()]

    return root.read("chromosomes_order_file", words) or []


def _with_parts_reversed(ideograms: list[Ideogram]) -> list[Ideogram]:
    """Reverses the order of the parts of each reversed chromosome."""
    runs = groupby(ideograms, lambda each: each.name if each.reverse and each.tag == each.name else id(each))
    return [each for _, run in runs for each in reversed(list(run))]
