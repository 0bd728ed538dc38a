"""Translates a layer's <rules> to a spec's rules."""

from typing import Any

from msgspec import Struct, field

from circspec.diagnostics import BadValueError
from circspec.expr import parse
from circspec.formats.table import OPTION
from circspec.tools.circos.config.fonts import font_style
from circspec.tools.circos.config.settings import Settings, blamed_on, read_entry
from circspec.tools.circos.config.syntax import ConfigEntry
from circspec.tools.circos.layers.properties import by_rule, has_no_property, properties_of
from circspec.tools.circos.perl import Code, Value, operations
from circspec.tools.circos.perl.functions import FUNCTIONS
from circspec.tools.circos.perl.operations import as_text, both, chosen, is_true, negated, truth, varies
from circspec.tools.circos.remarks import Section, UntranslatableError
from circspec.tools.circos.rules.flow import RuleStep, all_changes, rules_of, walk
from circspec.tools.circos.rules.variables import RowVariables

SEES_ORDER = ("row()", "previous(", "next(")
_SEES_OTHER_ROWS = ("min(", "max(", "mean(", "std(", *SEES_ORDER)


def needs_original(settings: Settings) -> bool:
    """Returns whether the layer needs a copy of `value` from before rules change it.

    In a spec, styles see the last value that any rule sets. In Circos, they see the value at the time of their rule.
    """
    entries = all_changes(settings)
    styled_by_value = any(entry.key != "value" and "var(value)" in (entry.text or "") for entry in entries)
    return styled_by_value and any(entry.key == "value" for entry in entries)


class Rules(Struct):
    """Translates the rules of one layer. `set_anywhere` collects the properties that any of them sets."""

    kind: str
    variables: RowVariables
    scale: float = 1  # multiplies the size of glyphs or fonts
    set_anywhere: set[str] = field(default_factory=set)

    def keys(self, settings: Settings) -> dict[str, Any]:
        """Returns `rules`, and a `filter` that replaces the first rules if those only hide rows."""
        sections = list(walk(rules_of(settings), self.variables, self._take))
        _drop_overwritten(sections)
        sections = [section for section in sections if section or section.comments]
        while sections and "set" not in sections[-1] and not sections[-1].comments:
            sections.pop()
        if sections:
            sections[-1].pop("stop", None)
        hidden: list[str] = []
        shown_again = any(section.get("set", {}).get("show", False) is not False for section in sections)
        if not any(sign in str(sections) for sign in _SEES_OTHER_ROWS) and not shown_again:
            while sections and sections[0].get("set") == {"show": False} and "when" in sections[0]:
                if sections[0].comments:
                    break
                hidden.append(sections.pop(0)["when"])
        return {"filter": f"not ({' or '.join(hidden)})" if hidden else None, "rules": sections}

    def _take(self, step: RuleStep, section: Section) -> None:
        if not varies(step.when) and not is_true(step.when):
            return
        when = _checked(truth(step.when).source) if varies(step.when) else None
        settings: dict[str, Any] = {}
        changed: dict[str, Value] = {}
        # The weaker of two names for one property comes first.
        for entry in sorted(step.entries, key=lambda entry: entry.key not in ("radius", "color")):
            try:
                changed[entry.key] = value = self._value(entry, step)
                with blamed_on(entry):
                    settings |= self._set(entry, value)
            except UntranslatableError as fault:
                self.variables.context.remarks.warn(f"not translated: {fault}", entry.place, fault.hint)
        for key, value in changed.items() if not step.stop else ():
            if key != "value" or self.variables.value != "value":
                self.variables.changed[key] = chosen(step.when, value, self.variables.look_up(key))
        self.set_anywhere.update(settings)
        if settings or step.stop:
            section.put(when=when, set=settings, stop=step.stop or None)

    def _value(self, entry: ConfigEntry, step: RuleStep) -> Value:
        value = read_entry(entry, self.variables.setting)
        if step.overwrite or OPTION + entry.key not in self.variables.rows.columns:
            return value
        # With `overwrite = no`, a row keeps its own option.
        own = self.variables.column(entry.key)
        return chosen(both(FUNCTIONS["defined"](own)), own, value)

    def _set(self, entry: ConfigEntry, value: Value) -> dict[str, Any]:
        key, kind = entry.key, self.kind
        if has_no_property(kind, key):
            raise UntranslatableError("a rule in a spec cannot set this parameter")
        if key == "value" and kind == "text":
            return {"label": {"expr": _checked(operations.text(value).source)}}
        if key == "value" and kind not in ("link", "ribbon"):
            return {"value": _checked(operations.number(value).source)}
        if key == "label_font" and kind == "text":
            return {"bold": False} | font_style(as_text(value))
        if key in ("flat", "twist") and kind == "ribbon":
            return {"twist": {"flat": "never", "twist": "always"}[key] if is_true(value) else "literal"}
        if key == "hide":
            key, value = "show", negated(value)
        context = self.variables.context
        found = {name: by_rule(name, value, context, self.scale) for name in properties_of(kind, key)}
        if None in found.values():
            raise UntranslatableError("a rule in a spec cannot remove this parameter")
        for each in found.values() if isinstance(value, Code) else ():
            _checked(each["expr"])
        return found


def _drop_overwritten(sections: list[Section]) -> None:
    """Removes settings that a later rule always overwrites.

    Circos's rules may build a colour's name in steps, and the translation of the later rule already contains those
    steps.
    """
    later: set[str] = set()  # what is sure to be set for any row that gets this far
    for section in reversed([each for each in sections if each]):
        own = section.get("set", {})
        names = own.keys() - {"value", "label", "show"}
        takes_all = "when" not in section
        if not section.get("stop"):
            section["set"] = {name: value for name, value in own.items() if name not in later}
            if not section["set"]:
                section.clear()
            if takes_all:
                later |= names
        elif own.get("show") is not False:  # a hidden row needs no style
            later = names if takes_all else later & names


def _checked(source: str) -> str:
    try:
        parse(source)
    except BadValueError as fault:
        raise UntranslatableError(str(fault)) from None
    return source
