"""`abacist eval`, for one expression or a batch."""

import argparse
import json
import sys
from decimal import Decimal
from pathlib import Path

from abacist.cli.dialects import options_here, require_dialect, require_valid_settings
from abacist.cli.evaluate_files import names_file, print_file, read_argument, source_of
from abacist.cli.findings import Finding, finding_of, name_of
from abacist.cli.formats.human import full_text
from abacist.cli.terminal import Painter, Status, UsageError, printable
from abacist.ide.steps import trace_lines
from abacist.languages import ENDINGS, get_language
from abacist.project.configuration import Configuration, Flags
from abacist.project.evaluation import Evaluation, evaluate, evaluate_in_file
from abacist.project.reading import Unreadable, normalised
from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.diagnostics import Diagnostic, Severity
from abacist.semantics.files import File
from abacist.semantics.language import BadOption, Language, Options
from abacist.semantics.symbols import Location
from abacist.text.lines import LineIndex
from abacist.text.wording import listed, quoted

_EXPRESSION = "<expression>"


def run(options: argparse.Namespace) -> int:
    if options.trace and options.batch:
        raise UsageError("`--trace` cannot be used with `--batch`")
    if options.batch:
        if options.expression is not None or options.var or options.data is not None:
            raise UsageError("`--batch` takes its expressions, variables and data from standard input")
        defaults = {"language": options.language, "dialect": options.dialect, "file": options.file}
        for line in sys.stdin.buffer:
            print(_json(_answer(line, defaults)), flush=True)
        return Status.CLEAN
    source, data = source_of(options), _data(options.data)
    if source:
        status = None if options.var else print_file(source, options, data)
        if status is not None:
            return status
        options.expression, options.language, options.file = source.text, source.language.id, None
    if options.expression is None or (options.language is None and options.file is None):
        raise UsageError("`eval` needs an expression with `--language` or `--file`, or else `--batch`")
    request = {"language": options.language, "expression": options.expression, "dialect": options.dialect}
    request["file"] = options.file
    request["variables"] = dict(map(_variable, options.var))
    result = _evaluate(request | {"data": data}, options.trace)
    status = _print(result)
    unit = result.file.units[-1]
    if options.trace and result.error in (None, "runtime") and (whole := facts_of(unit).result):
        for part in trace_lines(unit, whole):
            print(printable(part))
    return status


def _data(argument: str | None) -> object:
    """`--data` is JSON, or the name of a file, or `-` for standard input."""
    if argument is None:
        return NO_VALUE
    if names_file(argument):
        return _read_json(read_argument(argument), f"the data in {quoted(argument)}")
    return _read_json(argument, "`--data`")


def _variable(argument: str) -> tuple[str, str]:
    name, _, type = map(str.strip, argument.partition(":"))
    if not (name and type) or "=" in name:
        raise UsageError(f"`--var` takes NAME:TYPE or NAME:TYPE=VALUE, not {quoted(argument)}")
    return name, type


def _print(result: Evaluation) -> int:
    shown = [item for item in result.diagnostics if item.severity is not Severity.HINT]
    paint = Painter(sys.stderr)
    for diagnostic in shown:
        print(full_text(_finding(diagnostic, result.file), paint), file=sys.stderr)
    if result.error is None:
        print(printable(f"{result.type}" if result.text is None else f"{result.text} : {result.type}"))
    elif result.error == "runtime":
        failure = f" with {result.failure}" if result.failure else ""
        print(printable(f"fails{failure}: {result.message}"))
    elif not shown:
        print(printable(result.message))
    for note in result.notes:
        print(printable(note))
    if result.error is None:
        return Status.CLEAN
    return Status.TROUBLE if result.error == "internal" else Status.FAULTS


def _finding(diagnostic: Diagnostic, file: File) -> Finding:
    """Its lines are those of the expression, even if that was checked at the end of a file."""
    start = file.options.expression_start or 0
    if not start:
        return finding_of(diagnostic, file.lines, _EXPRESSION)
    related = tuple(
        item
        for item in diagnostic.related
        if isinstance(item.place, Location) and (item.place.file is not file or item.place.start < start)
    )
    moved = diagnostic._replace(start=diagnostic.start - start, end=diagnostic.end - start, related=related)
    return finding_of(moved, LineIndex(file.text[start:]), _EXPRESSION)


def _answer(line: bytes, defaults: dict[str, object]) -> dict[str, object]:
    try:
        request = _read_json(line, "the request")
        if not isinstance(request, dict):
            raise UsageError("a request must be a JSON object")
        result = _evaluate(defaults | request)
        if result.error:
            failure = {"failure": result.failure} if result.failure else {}
            return {"error": result.error, **failure, "message": result.message}
        answer: dict[str, object] = {"type": str(result.type)}
        if result.value is not NO_VALUE:
            answer |= {"value": result.file.language.encode(result.value, result.type), "text": result.text}
        return answer | ({"notes": result.notes} if result.notes else {})
    except UsageError as error:
        return {"error": "request", "message": str(error)}
    except Exception as error:  # Every line gets its answer, even after a bug of ours.
        return {"error": "internal", "message": repr(error)}


def _evaluate(request: dict[str, object], wants_trace: bool = False) -> Evaluation:
    name, text, dialect = request.get("language"), request.get("expression"), request.get("dialect") or None
    variables = request.get("variables") or {}
    path = _path(request.get("file"))
    if path and name is None:
        name = Configuration(folder=Path.cwd()).language_for(path)
        if name is None:
            raise UsageError(f"the ending of {quoted(name_of(path), 200)} names no language; give one")
    if not isinstance(name, str) or name not in ENDINGS:
        raise UsageError(f"`language` must be {listed([quoted(known) for known in ENDINGS])}")
    if not isinstance(text, str):
        raise UsageError("`expression` must be a string")
    if not isinstance(dialect, str | None):
        raise UsageError("`dialect` must be a string")
    if not isinstance(variables, dict) or not all(isinstance(type, str) for type in variables.values()):
        raise UsageError("`variables` must be an object that gives each name's type as a string")
    language = get_language(name)
    require_dialect(dialect, [language], for_expression=True)
    types, values = _types_and_values(variables)
    if values and not language.takes_given_values:
        raise UsageError(f"a variable of {language.title} takes no value; give the data instead")
    data = request.get("data", NO_VALUE)
    try:
        if path:
            return _evaluate_in_file(language, text, Options(dialect, variables=types, values=values, data=data), path)
        options = options_here(language)._replace(variables=types, values=values, data=data, wants_trace=wants_trace)
        return evaluate(language, text, options._replace(dialect=dialect or options.dialect))
    except BadOption as error:
        raise UsageError(str(error)) from error


def _types_and_values(variables: dict[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """Each variable is given as `TYPE` or `TYPE=VALUE`."""
    parts = {name: text.partition("=") for name, text in variables.items()}
    types = {name: type.strip() for name, (type, _, _) in parts.items()}
    return types, {name: value.strip() for name, (_, sign, value) in parts.items() if sign}


def _path(name: object) -> Path | None:
    if name is None:
        return None
    if not isinstance(name, str) or not name or "\0" in name:
        raise UsageError("`file` must be the path of a file")
    return normalised(Path(name))


def _evaluate_in_file(language: Language, text: str, given: Options, path: Path) -> Evaluation:
    if not language.evaluates_in_files:
        raise UsageError(f"an expression of {language.title} cannot be evaluated in a file")
    require_dialect(given.dialect, [language])
    configuration = Configuration(
        Flags(named=frozenset([path]), language=language.id, dialect=given.dialect), Path.cwd()
    )
    options = configuration.options_for(path, language)
    options = options._replace(variables=given.variables, values=given.values, data=given.data)
    require_valid_settings(configuration)
    try:
        return evaluate_in_file(language, text, options, path, configuration)
    except Unreadable as error:
        raise UsageError(f"cannot read {quoted(name_of(path), 200)}: {error}") from error


def _read_json(text: str | bytes, what: str) -> object:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise UsageError(f"{what} is not JSON: {error}") from error


def _json(data: object) -> str:
    """As `json.dumps`, but a Decimal is a number with all its digits."""
    if isinstance(data, Decimal):
        return f"{data:f}"
    if isinstance(data, dict):
        return f"{{{', '.join([f'{json.dumps(key)}: {_json(value)}' for key, value in data.items()])}}}"
    if isinstance(data, list | tuple):
        return f"[{', '.join([_json(item) for item in data])}]"
    return json.dumps(data)
