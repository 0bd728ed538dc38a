"""Errors, warnings and notes as data, each with the place that it is about."""

import difflib
import re
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal

Severity = Literal["error", "warning", "note"]

_CONTROL_CODES = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f\ud800-\udfff]")
_EXCERPT_WIDTH = 160


@dataclass(frozen=True)
class Place:
    """A location in a file. `line` and `column` count from 1, and `text` is the line itself."""

    file: str
    line: int | None = None
    column: int | None = None
    text: str | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}:{self.column or 1}"

    def excerpt(self) -> list[str]:
        """Returns the part of the line around the column, and a caret under that column."""
        if self.text is None or self.line is None:
            return []
        column = (self.column or 1) - 1
        skipped = max(0, column - _EXCERPT_WIDTH * 3 // 4)
        shown = self.text[skipped : skipped + _EXCERPT_WIDTH].replace("\t", " ")
        gutter = f"  {self.line} | "
        caret = "| ".rjust(len(gutter)) + " " * (column - skipped) + "^"
        return [gutter + shown, caret] if self.column else [gutter + shown]


@dataclass(frozen=True)
class Diagnostic:
    """One error, warning or note. `code` is a stable snake_case name for its kind, and `hint` says how to fix it.

    `about` names what is wrong, such as a `color` or an `option`, so that no program has to parse the message.
    """

    severity: Severity
    code: str
    message: str
    place: Place | None = None
    hint: str | None = None
    about: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        first, *more = self.message.split("\n")
        lines = [f"{self.place or 'circspec'}: {self.severity}: {first}", *(f"  {line}" for line in more)]
        lines += self.place.excerpt() if self.place else []
        lines += [f"  hint: {self.hint}"] if self.hint else []
        return "\n".join(printable(line) for line in lines)

    def as_json(self) -> dict[str, Any]:
        return {
            "severity": self.severity,
            "code": self.code,
            "message": self.message,
            "file": self.place.file if self.place else None,
            "line": self.place.line if self.place else None,
            "hint": self.hint,
        }


class CircspecError(Exception):
    """The spec or a data file is wrong. `diagnostics` has every error that was found."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(str(diagnostic) for diagnostic in self.diagnostics)


class BadValueError(ValueError):
    """A value cannot be parsed. It is raised by code that does not know where the value was written."""

    def __init__(self, message: str, hint: str | None = None, **about: str) -> None:
        super().__init__(message)
        self.hint = hint
        self.about = about

    def at(self, place: Place, code: str) -> Diagnostic:
        return Diagnostic("error", code, str(self), place, self.hint, self.about)


def error(code: str, message: str, place: Place | None = None, hint: str | None = None) -> CircspecError:
    return CircspecError(Diagnostic("error", code, message, place, hint))


@dataclass
class Log:
    """The warnings and notes of one build, in order and without repeats."""

    diagnostics: list[Diagnostic] = field(default_factory=list)
    activity: str = "starting"  # what the build is doing now, for a display of progress
    _held: dict[int, list[Diagnostic]] = field(default_factory=dict, repr=False)  # by thread

    def warn(self, code: str, message: str, place: Place | None = None, hint: str | None = None) -> None:
        self.add(Diagnostic("warning", code, message, place, hint))

    def note(self, code: str, message: str, place: Place | None = None, hint: str | None = None) -> None:
        self.add(Diagnostic("note", code, message, place, hint))

    def count(
        self, severity: Severity, code: str, message: str, count: int, noun: str, place: Place, hint: str | None = None
    ) -> None:
        """Adds a message in which `{}` stands for a number of things. The parts of a file can add up their numbers."""
        about = {"count": str(count), "noun": noun}
        self.add(Diagnostic(severity, code, message.format(counted(count, noun)), place, hint, about))

    def add(self, diagnostic: Diagnostic) -> None:
        diagnostics = self._held.get(threading.get_ident(), self.diagnostics)
        if diagnostic not in diagnostics:
            diagnostics.append(diagnostic)

    @contextmanager
    def held(self) -> Iterator[list[Diagnostic]]:
        """Collects what this thread adds in a list of its own, so that the caller can add it in a fixed order."""
        try:
            yield self._held.setdefault(threading.get_ident(), [])
        finally:
            del self._held[threading.get_ident()]


def printable(text: str) -> str:
    """Replaces control codes, so that the text cannot control a terminal."""
    return _CONTROL_CODES.sub("\ufffd", text)


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    folded = {choice.casefold(): choice for choice in reversed(list(choices))}
    matches = difflib.get_close_matches(word.casefold(), folded, n=1, cutoff=cutoff)
    return folded[matches[0]] if matches else None


def suggest(word: str, choices: Iterable[str], what: str = "choices") -> str:
    """Returns a hint that names the nearest choice, or else lists the choices."""
    choices = list(choices)
    match = nearest(word, choices)
    return f"did you mean '{match}'?" if match else f"the {what} are {listing(choices, 24)}"


def listing(names: Iterable[str], most: int = 6) -> str:
    names = list(names)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
