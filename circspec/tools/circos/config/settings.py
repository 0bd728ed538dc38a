"""Looks up a parameter in its own block, and then in the blocks that it inherits from."""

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
    """The parameters of a block, including those that it inherits.

    A key such as `stroke_color|color` means the first of these names that any of the blocks has.
    """

    blocks: tuple[Block, ...]
    remarks: Remarks

    def under(self, block: Block) -> "Settings":
        """Returns the settings of a block that inherits from these settings."""
        return Settings((block, *self.blocks), self.remarks)

    def inner(self, name: str) -> "Settings":
        """Returns the settings of the nearest inner block with this name, which inherits nothing."""
        holder = next((block for block in self.blocks if block.all(name)), self.blocks[0])
        return Settings((holder.one(name),), self.remarks)

    def each(self, name: str) -> list["Settings"]:
        """Returns the settings of every inner block with this name, which inherit from these settings."""
        return [self.under(block) for block in self.blocks[0].all(name)]

    def entries(self, key: str) -> list[ConfigEntry]:
        found = (block.entries[name] for name in key.split("|") for block in self.blocks if name in block.entries)
        return next(found, [])

    def place(self, key: str = "") -> Place:
        return entries[-1].place if (entries := self.entries(key)) else self.blocks[0].place

    def required(self, key: str, read: Callable[[str], T]) -> T | None:
        """Reads a parameter, and raises if it cannot be translated. Returns None if it is absent or `undef`."""
        entries = self.entries(key)
        return read_entry(entries[-1], read) if entries else None

    def read(self, key: str, read: Callable[[str], T]) -> T | None:
        """Works like `required`, but a parameter that cannot be translated gets a warning and counts as absent."""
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

    def warn_untranslated(self, keys: Iterable[str]) -> None:
        """Warns about each of these parameters that has an effect, because a spec cannot express it."""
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
    """Returns the items of a list. A separator inside a regular expression or brackets does not end an item."""
    items = re.findall(rf"(?:(?<![\w.])/[^/]*/|\((?:[^()]|\([^()]*\))*\)|[^{separators}])+", text or "")
    return [item.strip() for item in items if item.strip()]


def rounded(number: float, digits: int = 6) -> float:
    """Rounds to a number of significant digits."""
    return float(f"{number:.{digits}g}")
