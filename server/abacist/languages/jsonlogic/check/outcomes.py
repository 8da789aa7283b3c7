"""What a flag comes to on the sample data: its variant, its value and flagd's reason."""

from functools import partial
from typing import NamedTuple, cast

from abacist.languages.jsonlogic.check.context import Context, compare
from abacist.languages.jsonlogic.check.samples import sample_of
from abacist.languages.jsonlogic.data.types import ANY, type_of
from abacist.languages.jsonlogic.data.values import UNDEFINED, Constant, Value, write
from abacist.languages.jsonlogic.hosts.description import json_of
from abacist.languages.jsonlogic.hosts.flagd.flags import (
    Flag,
    evaluators_at,
    flag_around,
    flag_at,
    flag_name,
    targeting_key,
)
from abacist.languages.jsonlogic.hosts.flagd.host import FLAGD
from abacist.languages.jsonlogic.hosts.flagd.operators import SUPPLIED
from abacist.languages.jsonlogic.library.ecmascript import number_text, to_text
from abacist.languages.jsonlogic.library.evaluation import NO_INPUT, Input
from abacist.languages.jsonlogic.syntax.document.paths import ITEM, Steps, is_item
from abacist.languages.jsonlogic.syntax.document.pieces import Member, Tree
from abacist.languages.jsonlogic.syntax.document.scanner import RuleContext
from abacist.semantics.constants import NO_VALUE, Failure
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit
from abacist.semantics.queries import query
from abacist.text.spans import Span
from abacist.text.wording import quoted, shortened

_CALLERS_DEFAULT = "the caller's default"


class _Result(NamedTuple):
    """What a rule gives in one engine."""

    value: Value
    has_failed: bool
    text: str  # Tells values apart where Python's `==` would not, as with `true` and 1.


class _Outcome(NamedTuple):
    reason: str
    variant: str | None = None

    def written(self, flag: Flag, limit: int) -> str:
        if self.variant is None:
            return f"{_CALLERS_DEFAULT} ({self.reason})"
        value = shortened(write(flag.variants[self.variant], number_text), limit)
        return f"{shortened(self.variant, limit)}: {value} ({self.reason})"


def flag_input(file: File, path: Steps) -> Input:
    """What the rule at this path is run on. The rule of a disabled flag does not run."""
    flag = flag_around(path)
    if sample_of(file).data is NO_VALUE or (flag and _may_be_disabled(file, flag)):
        return NO_INPUT
    return _input(file, path, flag_name(flag) if flag else None)


@query()
def _may_be_disabled(file: File, flag: Steps) -> bool:
    state = flag_at(file, flag).state
    # In an array of flags, the states that stand before a `key` cannot be told apart.
    return state == "DISABLED" or (is_item(flag[-1]) and (state is None or flag[-1] == ITEM))


def _input(file: File, path: Steps, flag_key: str | None) -> Input:
    data = sample_of(file).data
    unknown = [f"{SUPPLIED}.timestamp", *([f"{SUPPLIED}.flagKey"] if flag_key is None else [])]
    if isinstance(data, dict):
        data = data | {SUPPLIED: {"flagKey": flag_key}}
    return Input(data, partial(_evaluator_value, file, path, flag_key), tuple(unknown))


def _evaluator_value(file: File, path: Steps, flag_key: str | None, name: str, dialect: str) -> Value:
    units = file.find(evaluators_at(path), name)
    result = _results(units[0], flag_key if _needs_flag(units[0]) else None).get(dialect) if units else None
    return result.value if result and not result.has_failed else NO_VALUE


@query()
def _needs_flag(unit: Unit) -> bool:
    """Whether a shared rule's value may depend on the flag that uses it. If not, it is worked out once for all."""
    return any(word in json_of(unit) for word in (SUPPLIED, "$ref", "fractional"))


@query(on_cycle={})
def _results(unit: Unit, flag_key: str | None) -> dict[str, _Result]:
    """By the name of each engine that may run the rule, if its result is known."""
    tree = cast(Tree, unit.tree)
    if tree.problems or not isinstance(unit.context, RuleContext):
        return {}
    node = tree.members[0].value
    comparison = compare(node, unit.file, Context(FLAGD, _input(unit.file, unit.context.path, flag_key)))
    results = {}
    for analysis in comparison.running:
        outcome = analysis.sampled.outcomes[analysis.reading.root]
        has_failed = isinstance(outcome, Failure)
        value = NO_VALUE if has_failed or analysis.reading.refusals else outcome
        results[analysis.dialect.name] = _Result(value, has_failed, repr(value))
    return results


def _outcome(flag: Flag, result: _Result | None) -> _Outcome | None:
    """`result` is None for a flag without a rule."""
    default = flag.default if isinstance(flag.default, str) and flag.default in flag.variants else None
    if result is None:
        return _Outcome("STATIC", default)
    if result.has_failed:
        return _Outcome("ERROR")
    if result.value is None or result.value is UNDEFINED:
        return _Outcome("DEFAULT", default)
    if not isinstance(result.value, str | float | bool):
        return None
    name = to_text(result.value)
    return _Outcome("TARGETING_MATCH", name) if name in flag.variants else _Outcome("ERROR")


def _outcomes(file: File, path: Steps, flag: Flag) -> dict[str, _Outcome | None]:
    """By engine. Empty where flagd would refuse the flag, or some of it is not known."""
    if flag.state == "DISABLED":
        return {"": _Outcome("DISABLED")}
    has_bad_default = flag.default not in (None, "", *flag.variants)
    # In an array of flags, the members that stand before a `key` cannot be told apart.
    is_split = is_item(path[-1]) and _has_unnamed_members(file, path)
    if flag.state != "ENABLED" or has_bad_default or is_split:
        return {}
    rules = file.find(*targeting_key(path))
    if not rules or _is_empty(rules[-1]):
        return {"": _outcome(flag, None)}
    return {name: _outcome(flag, result) for name, result in _results(rules[-1], flag_name(path)).items()}


@query()
def _is_empty(targeting: Unit) -> bool:
    """Whether it is `{}`, or no object at all."""
    tree = cast(Tree, targeting.tree)
    return not (isinstance(targeting.context, RuleContext) and tree.members[0].value.children)


def _has_unnamed_members(file: File, path: Steps) -> bool:
    unnamed = (*path[:-1], ITEM)
    flag = flag_at(file, unnamed)
    return bool(flag.state or flag.default or flag.variants or file.find(*targeting_key(unnamed)))


def outcome_place(member: Member) -> tuple[Steps, Span] | None:
    """If a flag's outcome is shown at this member: the flag, and its name with what follows it."""
    path = flag_around(member.path)
    if path is None or not member.key:
        return None
    is_name = member.path == ((*path, "key") if is_item(path[-1]) else path)
    if is_name and is_item(path[-1]):
        path = (*path[:-1], f"[{member.value.text[1:-1]}]")
    return (path, Span(member.key.start, member.value.end)) if is_name else None


def show_outcomes(facts: Facts, tree: Tree) -> None:
    file = facts.unit.file
    if not isinstance(sample_of(file).data, dict):
        return
    for path, at in filter(None, map(outcome_place, tree.members)):
        flag = flag_at(file, path)
        by_engine = _outcomes(file, path, flag)
        outcomes = {engine: outcome for engine, outcome in by_engine.items() if outcome}
        if not outcomes or len(outcomes) < len(by_engine):
            continue
        first = next(iter(outcomes.values()))
        if len(set(outcomes.values())) > 1:
            inline = " · ".join(f"{item.written(flag, 16)} in {engine}" for engine, item in outcomes.items())
            notes = tuple(f"{engine}: {quoted(item.written(flag, 60), 160)}" for engine, item in outcomes.items())
            facts.expression(at, ANY, notes=notes, inline=f"= {inline}")
            continue
        gives = _CALLERS_DEFAULT if first.variant is None else f"the variant {quoted(first.variant)}"
        note = f"On the sample data this flag gives {gives}, with the reason `{first.reason}`."
        value = NO_VALUE if first.variant is None else flag.variants[first.variant]
        constant = NO_VALUE if value is NO_VALUE else Constant(value, number_text, is_settled=False)
        type_ = ANY if value is NO_VALUE else type_of(value)
        facts.expression(at, type_, constant, notes=(note,), inline=f"= {first.written(flag, 30)}")
