"""Compile a YAML spec to a circular genome figure. What this module exports is the public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from circspec.api import Figure, build
    from circspec.diagnostics import CircspecError, Diagnostic
    from circspec.lower.cell import Cell

__all__ = ["Cell", "CircspecError", "Diagnostic", "Figure", "build"]

# Loaded on first use, so that `circspec --help` imports neither Polars nor NumPy.
_HOMES = {"Cell": "api", "CircspecError": "diagnostics", "Diagnostic": "diagnostics", "Figure": "api", "build": "api"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'circspec' has no attribute '{name}'")
    return getattr(import_module(f"circspec.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
