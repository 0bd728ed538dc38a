"""One run of the compiler, step by step, for callers that need more than its figure."""

import os
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from msgspec import Struct, field

from circspec.common.records import replace
from circspec.compiler import language
from circspec.compiler.pipeline import Compiled, compile_spec
from circspec.diagnostics import CircspecError, Diagnostic, Log, Place
from circspec.inputs.files import Files, TableCache
from circspec.inputs.python_objects import Functions, as_frame, by_name
from circspec.ir import Scene
from circspec.spec.document import Spec
from circspec.spec.inheritance import SpecLoader
from circspec.spec.nodes import Node, from_python
from circspec.spec.templating import Expander, typed, with_settings


class Build(Struct, dict=True):
    """One run of the compiler on one spec. Each step runs when its result is first used."""

    source: str | os.PathLike[str] | Mapping[str, Any] | Node
    settings: Mapping[str, str] = field(default_factory=dict)  # as `--set` gives them
    params: Mapping[str, Any] = field(default_factory=dict)  # from Python
    sample: Mapping[str, Node] = field(default_factory=dict)  # a row of a sample sheet, which may have unused columns
    tables: dict[str, Any] = field(default_factory=dict)
    functions: Functions = field(default_factory=dict)
    guides: bool = False
    every_column: bool = False  # is read even from a large file
    cache: TableCache = field(default_factory=dict)
    log: Log = field(default_factory=Log)

    @cached_property
    def files(self) -> Files:
        keys = language.PROPERTIES.keys()
        return Files(
            self.log, functions=self.functions, style_keys=keys, cache=self.cache, every_column=self.every_column
        )

    @cached_property
    def validated(self) -> tuple[language.FullSpec, Node]:
        loader = SpecLoader(self.files.used, self.log)
        if isinstance(self.source, str | os.PathLike):
            root = loader.load(Path(self.source))
        else:
            root = loader.extended(self.source if isinstance(self.source, Node) else self._node(self.source, "<spec>"))
        if isinstance(root.value, dict):
            settings = {key: typed(text, Place(f"--set {key}")) for key, text in self.settings.items()}
            settings |= {key: self._node(value, f"<params: {key}>") for key, value in self.params.items()}
            root = with_settings(root, self.sample, False, ())
            expander = Expander(self.files.sought, self.files.fact_of)
            root = expander.expand(with_settings(root, settings, True, Spec.__struct_fields__))
            for warning in expander.warnings:
                self.log.add(warning)
        self.files.frames = {name: as_frame(table, name) for name, table in self.tables.items()}
        return language.validate(root, loader.faults, self.files)

    @cached_property
    def compiled(self) -> Compiled:
        try:
            return compile_spec(*self.validated, self.files, self.log, self.guides)
        except CircspecError as fault:
            raise CircspecError(*self.log.diagnostics, *fault.diagnostics) from None

    def scene_for(self, format: str) -> Scene:
        """The HTML page shows every column in its tooltips, so it may need to read a large file again."""
        scene = self.compiled.scene
        if format != "html" or not self.files.left_out_columns:
            return scene
        files = replace(self.files, log=Log(), every_column=True, cache=dict(self.cache))
        return compile_spec(*self.validated, files, files.log, self.guides).scene

    def without_own_place(self, diagnostic: Diagnostic) -> Diagnostic:
        """Removes a place in a spec that was given as nodes, because the user has no such file."""
        is_own = isinstance(self.source, Node) and diagnostic.place and diagnostic.place.file == self.source.place.file
        return replace(diagnostic, place=None) if is_own else diagnostic

    def _node(self, value: Any, name: str) -> Node:
        return from_python(by_name(value, self.tables, self.functions), Place(name), Path())
