"""Records are msgspec structs: a dataclass takes nearly a millisecond to define, and a build imports over a hundred.

`Diagnostic` and `Place` are public, and stay dataclasses.
"""

from typing import TYPE_CHECKING, Any

from msgspec import Struct, structs

__all__ = ["replace"]

if TYPE_CHECKING:
    # mypy checks the names and types of the changes only for this one.
    from dataclasses import replace
else:
    import dataclasses

    def replace(record: Any, /, **changes: Any) -> Any:
        """Returns a copy of a struct or a dataclass, with these fields changed."""
        return (structs.replace if isinstance(record, Struct) else dataclasses.replace)(record, **changes)
