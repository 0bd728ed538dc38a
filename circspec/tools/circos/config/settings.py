"""Looking a parameter up: in its own block, then in those that it inherits from."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from msgspec import Struct

from circspec.diagnostics import Place
from circspec.tools.circos.config.syntax import Block, ConfigEntry
from circspec.tools.circos.perl.operations import NUMBER, as_number, is_true
from circspec.tools.circos.remarks import Remarks, UntranslatableError

T = TypeVar("T")


class Settings(Struct, frozen=True):
    """A key such as `stroke_color|color` means the first of these that any of the blocks has."""

    blocks: tuple[Block, ...]
    remarks: Remarks

    def under(self, block: Block) -> "Settings":
        """Those of a block that inherits from these."""
        return Settings((block, *self.blocks), self.remarks)

    def inner(self, name: str) -> "Settings":
        """Those of the nearest inner block of this name, which inherits nothing."""
        holder = next((block for block in self.blocks if block.all(name)), self.blocks[0])
        return Settings((holder.one(name),), self.remarks)

    def each(self, name: str) -> list["Settings"]:
        """Those of the inner blocks of this name, which inherit from these."""
        return [self.under(block) for block in self.blocks[0].all(name)]

    def entries(self, key: str) -> list[ConfigEntry]:
        found = (block.entries[name] for name in key.split("|") for block in self.blocks if name in block.entries)
        return next(found, [])

    def place(self, key: str = "") -> Place:
        return entries[-1].place if (entries := self.entries(key)) else self.blocks[0].place

    def required(self, key: str, read: Callable[[str], T]) -> T | None:
        """For a parameter without which its block would be drawn wrongly. None if it is absent or `undef`."""
        entries = self.entries(key)
        return read_entry(entries[-1], read) if entries else None

    def read(self, key: str, read: Callable[[str], T]) -> T | None:
        """As `required`, but one that does not translate gets a warning and counts as absent."""
        try:
            return self.required(key, read)
        except UntranslatableError as fault:
            self.remarks.warn(f"not translated: {fault}", fault.place or self.place(key), fault.hint)
            return None

    def text(self, key: str) -> str | None:
        return self.read(key, str)

    def number(self, key: str, default: float) -> float:
        found = self.read(key, leading_number)
        return default if found is None else found

    def flag(self, key: str, default: bool = False) -> bool:
        text = self.text(key)
        return default if text is None else is_true(text) and text.lower() not in ("n", "no")

    @property
    def shown(self) -> bool:
        return self.flag("show|use", True) and not self.flag("hide")

    def refuse(self, keys: Iterable[str]) -> None:
        """Warns of those of these parameters that are in force, as the spec has no way to say them."""
        for key in keys:
            if (text := self.text(key)) and not re.fullmatch(r"[0.,]+[rpub]?|solid", text):
                self.remarks.warn(f"'{key}' is not translated", self.place(key))


def read_entry(entry: ConfigEntry, read: Callable[[str], T]) -> T | None:
    with blamed_on(entry):
        if entry.fault:
            raise UntranslatableError(entry.fault)
        return read(entry.text) if entry.text else None


@contextmanager
def blamed_on(entry: ConfigEntry) -> Iterator[None]:
    """Adds the entry's key and place to an `UntranslatableError` that is raised inside."""
    try:
        yield
    except UntranslatableError as fault:
        raise UntranslatableError(f"in '{entry.key}', {fault}", entry.place, fault.hint) from None


def leading_number(text: str) -> float:
    if not NUMBER.match(text):
        raise UntranslatableError(f"'{text[:40]}' is not a number", hint="write a number")
    return as_number(text)


def listed(text: str | None, separators: str = ";,") -> list[str]:
    """The items of a list. A regular expression or a bracket may hold the separators."""
    items = re.findall(rf"(?:(?<![\w.])/[^/]*/|\((?:[^()]|\([^()]*\))*\)|[^{separators}])+", text or "")
    return [item.strip() for item in items if item.strip()]


def rounded(number: float, digits: int = 6) -> float:
    """To this many significant digits."""
    return float(f"{number:.{digits}g}")
