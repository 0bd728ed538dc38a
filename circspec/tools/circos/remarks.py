"""Reports what is not translated, as a warning at the configuration's line and as a comment in the spec."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from msgspec import Struct, field

from circspec.diagnostics import Log, Place
from circspec.spec.yaml_writer import CommentedMap

USUAL_HINT = "docs/coming-from-circos.md lists what is not translated, and what to write instead"


class UntranslatableError(Exception):
    """A spec cannot express something in the configuration. `place` is where it is, if that is known."""

    def __init__(self, message: str, place: Place | None = None, hint: str = USUAL_HINT) -> None:
        super().__init__(message)
        self.place, self.hint = place, hint


class Section(CommentedMap):
    """A mapping in the spec, with the place in the configuration that it comes from."""

    def __init__(self, place: Place, **keys: Any) -> None:
        super().__init__()
        self.place = place
        self.put(**keys)

    def put(self, **keys: Any) -> None:
        """Sets the keys whose values are not None or empty."""
        self.update(specified(**keys))


def specified(**keys: Any) -> dict[str, Any]:
    """Returns the keys whose values are not None or empty."""
    return {key: value for key, value in keys.items() if value is not None and value != [] and value != {}}


class Remarks(Struct):
    """Logs each warning, and adds it as a comment to the section that is being translated."""

    log: Log
    _open: list[Section] = field(default_factory=list)

    @contextmanager
    def about(self, section: Section) -> Iterator[Section]:
        """Adds the warnings that are given inside the `with` block to this section."""
        self._open.append(section)
        try:
            yield section
        finally:
            self._open.pop()

    @contextmanager
    def or_left_out(self, section: Section, what: str) -> Iterator[Section]:
        """Works like `about`, and empties the section if it cannot be translated."""
        with self.about(section):
            try:
                yield section
            except UntranslatableError as fault:
                section.clear()
                self.warn(f"this {what} is left out: {fault}", fault.place or section.place, fault.hint)

    def warn(self, message: str, place: Place, hint: str = USUAL_HINT) -> None:
        self.log.warn("not_translated", message, place, hint)
        comment = f"{Path(place.file).name}{f':{place.line}' if place.line else ''}: {message}"
        comment += f"\n  {place.text.strip()[:300]}" if place.text else ""
        if comment not in self._open[-1].comments:
            self._open[-1].comments.append(comment)
