"""Follows Circos's rules in the order in which they run, and finds the condition under which each applies."""

import re
from collections.abc import Callable, Iterator

from msgspec import Struct

from circspec.tools.circos.config.settings import Settings, read_entry
from circspec.tools.circos.config.syntax import ConfigEntry
from circspec.tools.circos.perl import Value
from circspec.tools.circos.perl.operations import both, either, negated
from circspec.tools.circos.remarks import Section, UntranslatableError
from circspec.tools.circos.rules.variables import Variables

_ABOUT_THE_RULE = ("condition", "importance", "tag", "flow", "use", "overwrite")
_FLOW = re.compile(r"(stop|continue|restart|goto\s+(\S+))(?:\s+if\s+(true|false))?")


class RuleStep(Struct, frozen=True):
    """One step of the rules. Rows for which `when` is true get these entries, and with `stop` skip later steps."""

    when: Value
    entries: list[ConfigEntry]
    stop: bool
    overwrite: bool = True


def rules_of(settings: Settings) -> list[Settings]:
    """Returns a block's rules by falling importance, and then those without one. Rules are not inherited."""
    rules = [rule for rule in _alone(settings).inner("rules").each("rule") if rule.flag("use", True)]
    return sorted(rules, key=lambda rule: -_alone(rule).number("importance", -float("inf")))


def _alone(rule: Settings) -> Settings:
    return Settings(rule.blocks[:1], rule.remarks)


def changes(rule: Settings) -> list[ConfigEntry]:
    return [entries[-1] for key, entries in rule.blocks[0].entries.items() if key not in _ABOUT_THE_RULE]


def all_changes(settings: Settings) -> list[ConfigEntry]:
    """Returns the entries that any of a block's rules sets."""
    return [entry for rule in rules_of(settings) for entry in changes(rule)]


def walk(rules: list[Settings], variables: Variables, take: Callable[[RuleStep, Section], None]) -> Iterator[Section]:
    """Yields a section for each step, which `take` fills. A rule that cannot be translated gives only comments."""
    tags = [_alone(rule).text("tag") or str(at) for at, rule in enumerate(rules)]
    jumps: list[tuple[int, Value]] = []  # the rule to which each goes, and the rows that take it
    for at, rule in enumerate(rules):
        sections = [Section(rule.place()), Section(rule.place())]
        with rule.remarks.or_left_out(sections[1], "rule"):
            reached = negated(either(*(rows for target, rows in jumps if target > at)))
            conditions = [read_entry(entry, variables.run) for entry in rule.blocks[0].entries.get("condition", ())]
            passes = both(*conditions) if conditions else 0.0
            passing, failing = both(reached, passes), both(reached, negated(passes))
            if_true, if_false = (_next(rule, outcome, tags, at) for outcome in (True, False))
            jumps += [(target, rows) for target, rows in ((if_true, passing), (if_false, failing)) if target]
            if if_false is None:
                take(RuleStep(failing, [], stop=True), sections[0])
            take(RuleStep(passing, changes(rule), if_true is None, rule.flag("overwrite", True)), sections[1])
        yield from (section for section in sections if section or section.comments)


def _next(rule: Settings, passed: bool, tags: list[str], at: int) -> int | None:
    """Returns the index of the rule that a row jumps to, 0 for the next rule, or None if the row stops here."""
    flows = [entry for entry in rule.entries("flow") if entry.text]
    for entry in flows:
        match = _FLOW.fullmatch((entry.text or "").strip())
        if match and match[3] and (match[3] == "true") != passed:
            continue
        if match and match[1] in ("stop", "continue"):
            return None if match[1] == "stop" else 0
        if match and match[2] in tags[at + 1 :]:
            return tags.index(match[2], at + 1)
        if match is None:
            problem = "this flow is not understood"
        elif match[2] and match[2] not in tags:
            problem = f"no rule has the tag {match[2]}"
        else:
            problem = "a flow to an earlier rule is not translated"
        rule.remarks.warn(f"{problem}, so rows continue with the next rule", entry.place)
        return 0
    return None if passed and not flows else 0


def constant_changes(rules: list[Settings], variables: Variables) -> tuple[dict[str, ConfigEntry], list[str]]:
    """Runs rules whose variables are all constant, as on an ideogram. Returns what they set, and comments."""
    found: dict[str, ConfigEntry] = {}
    stopped = False

    def take(step: RuleStep, _: Section) -> None:
        nonlocal stopped
        if isinstance(step.when, float) and step.when and not stopped:
            for entry in step.entries:
                variables.changed[entry.key] = read_entry(entry, variables.setting)
                found[entry.key] = entry
            stopped = step.stop
        elif not isinstance(step.when, float):
            raise UntranslatableError("its condition is not the same in every build")

    return found, [comment for section in walk(rules, variables, take) for comment in section.comments]
