"""Every format, in the order that detection tries them."""

from circspec.data.readers.format import Format

_ALL: tuple[Format, ...] = ()

FORMATS = {each.name: each for each in _ALL}
