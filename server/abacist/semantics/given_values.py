"""Reads a value that the user gives to a variable, or to a part of an expression, to see what would follow."""

from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Severity
from abacist.semantics.facts import Expression
from abacist.semantics.files import Unit
from abacist.semantics.language import BadOption, full_language


def given_value(unit: Unit, name: str, text: str, type: object) -> Expression:
    """`text` is a constant expression, which sees the names around the unit. It raises BadOption."""
    if not text.strip():
        raise BadOption.unreadable_value(name, text, "it is empty")
    with unit.file.trial_expression(unit, text) as trial:
        if trial.parse.problems:
            raise BadOption.unreadable_value(name, text, trial.parse.problems[0].message)
        facts = full_language(unit.file).check_value(trial, type)
    if errors := [item for item in facts.diagnostics if item.severity is Severity.ERROR]:
        raise BadOption.unreadable_value(name, text, errors[0].message)
    if facts.failure:
        raise BadOption.unreadable_value(name, text, facts.failure.warning)
    if facts.result is None or facts.result.value is NO_VALUE:
        raise BadOption.unreadable_value(name, text, "it has no constant value")
    return facts.result
