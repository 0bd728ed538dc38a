"""Computes the final values of a configuration: `--param`, `*` overrides, `counter()`, `conf()` and `eval()`."""

import re
from collections.abc import Callable, Mapping

from msgspec import Struct, field

from circspec.common.records import replace
from circspec.diagnostics import Place, error
from circspec.tools.circos.config.syntax import MAX_DEPTH, Block, ConfigEntry, plain_value
from circspec.tools.circos.perl import MAX_CHARACTERS, Evaluator, as_number, as_text
from circspec.tools.circos.remarks import Remarks, UntranslatableError

_MERGED = ("ideogram", "colors", "fonts", "patterns", "image", "plots", "links", "highlights")
_CONF = re.compile(r"(opt)?conf\(\s*([^()]+?)\s*\)")
_COUNTER = re.compile(r"counter\(\s*([^()]+?)\s*\)")
_MOST_PASSES = 200


def resolve(root: Block, params: Mapping[str, str], remarks: Remarks) -> Block:
    for name in _MERGED:
        first, *others = root.all(name) or [Block(name, root.place)]
        for other in others:
            _merge(first, other, remarks)
        root.blocks = [block for block in root.blocks if block.name != name] + [first]
    for path, text in params.items():
        _set(root, path, text)
    _override(root)
    _Substitution(root, remarks).visit([root])
    return root


def _merge(first: Block, other: Block, remarks: Remarks) -> None:
    first.entries |= other.entries
    first.comments += other.comments
    for name in dict.fromkeys(block.name for block in other.blocks):
        old, new = first.all(name), other.all(name)
        if old and name in ("plot", "link", "highlight") and not all(block.label for block in old + new):
            message = f"as in Circos, this second <{first.name}> overwrites the blocks of the first"
            remarks.warn(message, other.place, f"put every <{name}> in one <{first.name}> to draw them all")
        if len(old) == len(new) == 1 and old[0].label == new[0].label:
            _merge(old[0], new[0], remarks)
        else:
            first.blocks = [block for block in first.blocks if block.name != name or block.label] + new


def _set(root: Block, path: str, text: str) -> None:
    *names, key = path.lower().split("/")
    place, blocks = Place(f"--param {path}"), [root]
    for name in names:
        blocks = [inner for block in blocks for inner in block.all(name)]
        if not blocks:
            raise error(
                "bad_value",
                f"the configuration has no <{name}> block at this path",
                place,
                "write a path such as image/radius",
            )
    for block in blocks:
        block.entries[key] = [ConfigEntry(key, plain_value(text), place)]


def _override(block: Block) -> None:
    """Applies overrides: `radius**` replaces `radius*`, which replaces `radius`."""
    for key in sorted((key for key in block.entries if key.endswith("*")), key=len):
        name = key.rstrip("*")
        block.entries[name] = [replace(each, key=name) for each in block.entries.pop(key)]
    for inner in block.blocks:
        _override(inner)


class _Substitution(Struct):
    """Replaces `counter()`, `conf()` and `eval()` in every entry with their values."""

    root: Block
    remarks: Remarks
    counters: dict[str, float] = field(default_factory=dict)
    steps: dict[str, float] = field(default_factory=dict)
    doubled: dict[str, Place] = field(default_factory=dict)  # the counters that Circos has moved twice, and where
    done: set[int] = field(default_factory=set)
    busy: set[int] = field(default_factory=set)

    def visit(self, path: list[Block]) -> None:
        """Circos takes a block's settings and inner blocks in alphabetical order, and counters depend on it."""
        block = path[-1]
        kinds = [each.text for own in path[-2:] for each in own.entries.get("type", ()) if block.name == "plot"]
        own = [block.name, *filter(None, kinds[-1:])]
        self._count(path, own, "init_counter", self.counters.setdefault)
        self._count(path, own, "pre_increment_counter", self._increment)
        self._count(path, own, "pre_set_counter", self.counters.__setitem__)
        for name in own:
            self.counters.setdefault(name, 0)
        inner: dict[str, list[Block]] = {}
        for each in block.blocks:
            inner.setdefault(each.name, []).append(each)
        for name in sorted({*block.entries, *inner}):
            for entry in block.entries.get(name, ()):
                self._substitute(entry, path)
            for each in inner.get(name, ()):
                self.visit([*path, each])
        counted = self._count(path, own, "post_increment_counter", self._increment)
        counted += self._count(path, own, "post_set_counter", self.counters.__setitem__)
        step = self.steps.get(block.name, 1)
        for name in (name for name in own if name not in counted):
            self._increment(name, step)

    def _increment(self, name: str, step: float) -> None:
        self.counters[name], self.steps[name] = self.counters.get(name, 0) + step, step

    def _count(self, path: list[Block], own: list[str], key: str, change: Callable[[str, float], object]) -> list[str]:
        changed = []
        for entry in path[-1].entries.get(key, ()):
            self._substitute(entry, path)
            for item in filter(None, (entry.text or "").split(",")):
                name, _, amount = item.strip().rpartition(":")
                if name in own[1:] and "increment" in key and as_number(amount):
                    self.doubled.setdefault(name, entry.place)
                for counter in dict.fromkeys([name or own[0], *own[1:]]):
                    change(counter, as_number(amount))
                    changed.append(counter)
        return changed

    def _substitute(self, entry: ConfigEntry, path: list[Block]) -> None:
        if id(entry) in self.done or entry.text is None:
            return
        if id(entry) in self.busy or len(self.busy) > MAX_DEPTH:
            raise UntranslatableError(
                f"conf() refers back to '{entry.key}', or goes through more than {MAX_DEPTH} settings"
            )
        self.busy.add(id(entry))
        try:
            text = self._filled(entry.text, path) if "(" in entry.text else entry.text
            if path[-1].name != "rule" and not re.search(r"var\s*\(", text):
                text = _evaluated(text)
            entry.text = None if text.strip().lower() == "undef" else text
        except UntranslatableError as fault:
            entry.fault = str(fault)
        self.busy.remove(id(entry))
        self.done.add(id(entry))

    def _filled(self, text: str, path: list[Block]) -> str:
        for _ in range(_MOST_PASSES):
            if match := _COUNTER.search(text):
                text = text.replace(match[0], self._counter(match[1]))
            elif match := _CONF.search(text):
                value = self._conf(match[2], path, optional=bool(match[1]))
                if len(value) * text.count(match[0]) > 10 * MAX_CHARACTERS:
                    break
                text = text.replace(match[0], value)
            else:
                return text
        raise UntranslatableError(f"conf() never ends, or gives more than {10 * MAX_CHARACTERS:,} characters")

    def _counter(self, name: str) -> str:
        if name not in self.counters:
            raise UntranslatableError(f"there is no counter '{name}' yet")
        if name in self.doubled:
            message = f"the counter '{name}' moves by one step for each plot here, and by two in Circos"
            hint = "Circos also moves the counter of the plot's type; give the counter another name to make both agree"
            self.remarks.warn(message, self.doubled[name], hint)
        return as_text(self.counters[name])

    def _conf(self, address: str, path: list[Block], optional: bool) -> str:
        *names, key = re.split(r"\s*,\s*", address)
        if names == ["counter"]:
            return self._counter(key)
        key = key.lower()
        if names == ["."]:
            path = path[: max((at for at, block in enumerate(path) if key in block.entries), default=0) + 1]
        else:
            path = [self.root]
            for name in names:
                path.append(path[-1].one(name.lower()))
        if key not in path[-1].entries:
            if optional:
                return "undef"
            raise UntranslatableError(f"conf({address}) refers to a setting that does not exist")
        entry = path[-1].entries[key][-1]
        self._substitute(entry, path)
        if entry.fault:
            raise UntranslatableError(entry.fault)
        return "undef" if entry.text is None else entry.text


def _evaluated(text: str) -> str:
    """Replaces each `eval(...)` with its result."""
    done = ""
    while match := re.search(r"\beval\s*\(", text):
        end = closing(text, match.end())
        done += text[: match.start()] + as_text(Evaluator().run(text[match.end() : end]))
        text = text[end + 1 :]
    return done + text


def closing(text: str, start: int) -> int:
    """Returns the position of the bracket that closes the one just before `start`."""
    depth = 1
    for match in re.compile(r""""[^"]*"|\\.|[()]""").finditer(text, start):
        depth += {"(": 1, ")": -1}.get(match[0], 0)
        if not depth:
            return match.start()
    raise UntranslatableError("a bracket is never closed")
