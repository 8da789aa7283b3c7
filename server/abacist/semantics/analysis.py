"""The facts of a unit and the diagnostics of a file, as features get them."""

from typing import Any

from abacist.semantics import codes
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.crashes import crash_problem
from abacist.semantics.diagnostics import Diagnostic, Related, Severity, finding
from abacist.semantics.facts import Facts
from abacist.semantics.files import File, Unit, in_file_order
from abacist.semantics.language import EXPRESSION, BadOption, full_language
from abacist.semantics.queries import query
from abacist.semantics.symbols import Definition, Location, Symbol, UnitSpan
from abacist.syntax.tree import Problem
from abacist.text.spans import Span, Spanned, meet, shifted_edit


@query(keep=True)
def facts_of(unit: Unit) -> Facts:
    parse, language = unit.parse, full_language(unit.file)
    problems = list(parse.problems)
    facts = Facts(unit)
    try:
        if parse.tree:
            facts = language.check(unit)
    except BadOption:
        raise
    except Exception as error:
        first = len(unit.text) - len(unit.text.lstrip())
        problems.append(crash_problem(error)._replace(start=first, end=first))
    if problems or parse.broken:
        facts = _with_problems(facts, problems)
    return facts


def _with_problems(checked: Facts, problems: list[Problem]) -> Facts:
    facts = Facts(checked.unit)
    for name in Facts.__slots__:  # A copy, since the language may hold the original as a query's result.
        setattr(facts, name, getattr(checked, name))
    parse = facts.unit.parse
    # A repair is a guess. It may have caused the checker's diagnostics, and the values of the expressions near it.
    facts.diagnostics = [] if parse.broken else list(facts.diagnostics)
    if parse.broken:
        guessed: list[Spanned] = [*parse.repairs, *problems]
        facts.expressions = [
            expression._replace(value=NO_VALUE, inline="")
            if any(meet(guess, expression) for guess in guessed)
            else expression
            for expression in facts.expressions
        ]
    known = {code.name: code for code in (*codes.SHARED, *full_language(facts.unit.file).codes)}
    for problem in problems:
        facts.report_problem(known[problem.code], problem)
    return facts


@query(keep=True, on_dirty=lambda unit: unit.file.unchecked.add(unit))
def unit_diagnostics(unit: Unit) -> list[Diagnostic]:
    """Those of the checker, and then those of the lints."""
    checked = facts_of(unit).diagnostics
    if unit.broken or not unit.tree or unit.kind == EXPRESSION or unit.file.is_built_in:
        return checked
    try:
        return [*checked, *full_language(unit.file).lint(unit)]
    except Exception as error:
        if any(item.code is codes.INTERNAL_ERROR for item in checked):
            return checked
        problem, first = crash_problem(error), len(unit.text) - len(unit.text.lstrip())
        code = next(code for code in codes.SHARED if code.name == problem.code)
        return [*checked, finding(code, Span(first, first), problem.message, help=problem.help)]


@query(on_cycle=False)
def has_errors(unit: Unit) -> bool:
    """Whether a unit has an error. An import fails while the imported file has one."""
    return any(diagnostic.severity is Severity.ERROR for diagnostic in facts_of(unit).diagnostics)


def definition_of(symbol: Symbol) -> Definition[Any] | None:
    return facts_of(symbol.unit).definitions.get(symbol.key)


def locate(unit: Unit, span: Spanned) -> Location:
    start = unit.start
    return Location(unit.file, start + span.start, start + span.end)


def diagnostics_of(file: File) -> list[Diagnostic]:
    """Everything that the language reports, in the order of the text and in offsets of the file."""
    for unit in in_file_order(file.unchecked):
        if unit_diagnostics(unit):
            file.reporting.add(unit)
        else:
            file.reporting.discard(unit)
        file.unchecked.discard(unit)
    units = in_file_order(file.reporting)
    found = [in_file_offsets(unit, diagnostic) for unit in units for diagnostic in unit_diagnostics(unit)]
    return sorted(dict.fromkeys(found), key=lambda item: (item.start, item.end, item.code.name, item.message))


def in_file_offsets(unit: Unit, diagnostic: Diagnostic) -> Diagnostic:
    start = unit.start
    fixes = tuple(
        fix._replace(edits=tuple(shifted_edit(edit, start) for edit in fix.edits)) for fix in diagnostic.fixes
    )
    related = []
    for place, message in diagnostic.related:
        if isinstance(place, UnitSpan):
            related.append(Related(place.location(), message))
        elif not isinstance(place, Symbol):
            related.append(Related(locate(unit, place), message))
        elif definition := definition_of(place):
            related.append(Related(locate(place.unit, definition), message))
    return diagnostic._replace(
        start=start + diagnostic.start, end=start + diagnostic.end, fixes=fixes, related=tuple(related)
    )
