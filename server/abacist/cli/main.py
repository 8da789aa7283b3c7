"""Reads the command line and runs one command. Each command's module is imported only if it runs."""

import argparse
import io
import os
import re
import sys
from collections.abc import Callable, Sequence
from functools import partial
from importlib import import_module

from abacist import __version__
from abacist.cli.formats import FORMATS, TEST_FORMATS
from abacist.cli.terminal import Status, UsageError, complain, stop_writing
from abacist.languages import ENDINGS
from abacist.project.stack import with_deep_stack
from abacist.semantics.crashes import OUR_BUG


def main(arguments: Sequence[str] | None = None) -> int:
    _prepare_streams()
    try:
        try:
            options = _parse(sys.argv[1:] if arguments is None else arguments)
            if any(getattr(options, name, False) for name in ("fix", "update_baseline", "rewrites_files")):
                from abacist.cli.interruption import finish_writes_before_exit

                finish_writes_before_exit()
            status: int = with_deep_stack(lambda: import_module(f"abacist.cli.{options.module}").run(options))
        except SystemExit as done:  # `--help` raises this. Its output must be flushed below too.
            status = done.code if isinstance(done.code, int) else Status.TROUBLE
        sys.stdout.flush()
    except UsageError as error:
        complain(str(error))
        return Status.TROUBLE
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except BrokenPipeError:
        stop_writing()
        return Status.TROUBLE
    except OSError as error:  # Such as a full disk.
        complain(f"cannot go on: {error.strerror or error}")
        stop_writing()
        return Status.TROUBLE
    except Exception as error:
        complain(f"internal error: {error!r}; {OUR_BUG}, and the command did not finish")
        return Status.TROUBLE
    return status


def _prepare_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # The command was started with it closed.
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # An ASCII locale must not stop a report.


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    options, unknown = parser.parse_known_args(arguments)
    # An expression or operator may start with a minus, which argparse takes for a flag.
    slot = {"evaluate": "expression", "explain": "topic"}.get(options.module)
    if slot and getattr(options, slot) is None and len(unknown) == 1 and not re.match("--[a-z]{2}", unknown[0]):
        setattr(options, slot, unknown.pop())
    # Paths may come on both sides of a flag.
    if options.module in ("check", "format_files", "prove", "run_tests", "summary"):
        options.paths += [word for word in unknown if word == "-" or not word.startswith("-")]
        unknown = [word for word in unknown if word not in options.paths]
    if unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    return options


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="abacist", description="Checks code in languages whose arithmetic surprises people.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"abacist {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, module: str, summary: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(module=module)
        return added

    check = command("check", "check", "report the faults in files and folders")
    _add_check_arguments(check)

    test = command("test", "run_tests", "run the tests in files and folders")
    _add_test_arguments(test)

    summary = command("summary", "summary", "print what each function reads, writes, checks and pays")
    _add_file_arguments(summary)
    summary.add_argument("--format", choices=("full", "json"), default="full", help="default: full")
    _add_format_arguments(command("format", "format_files", "lay out Pact, Archetype and Adama files in one style"))

    prove = command("prove", "prove", "prove or refute the claims in files and folders")
    _add_file_arguments(prove)
    add = prove.add_argument
    add("--format", choices=list(FORMATS), default="full", help="default: full")
    add("--error-on-unknown", action="store_true", help="exit with 1 also if a claim is neither proved nor refuted")
    add("--no-cache", action="store_true", help="neither use nor keep the verdicts of earlier runs")

    evaluate = command("eval", "evaluate", "print an expression's type and value")
    evaluate.add_argument("expression", nargs="?", metavar="EXPRESSION", help="for JSON Logic also a file, or `-`")
    evaluate.add_argument("--var", action="append", default=[], metavar="NAME:TYPE[=VALUE]", help="declare a variable")
    evaluate.add_argument("--data", metavar="JSON", help="the data that a rule reads: JSON, a file, or `-`")
    evaluate.add_argument("--trace", action="store_true", help="print the value of each part, and what decided it")
    evaluate.add_argument("--file", metavar="FILE", help="evaluate in the scope at the end of this file")
    evaluate.add_argument("--batch", action="store_true", help="answer JSON requests, one a line, from standard input")

    explain = command("explain", "explain", "describe an operator, a built-in or a diagnostic code")
    explain.add_argument("topic", nargs="?", metavar="OPERATOR|BUILT-IN|CODE")

    for reader in (check, test, prove, summary, evaluate, explain):
        reader.add_argument("--language", choices=list(ENDINGS), help="the language to read")
        reader.add_argument("--dialect", metavar="DIALECT", help="the dialect, for the language that has it")

    serve = command("serve", "serve", "run the language server on standard input and output")
    serve.add_argument("--stdio", action="store_true", help="accepted for the editors that pass it")
    return parser


def _add_check_arguments(check: argparse.ArgumentParser) -> None:
    def switch(add: Callable[..., object], name: str, summary: str) -> None:
        add(name, action="store_true", help=summary)

    add = check.add_argument
    add("paths", nargs="*", metavar="PATH", help="files, folders, or - for standard input (default: this folder)")
    add("--config", metavar="FILE", help="use these settings instead of the nearest abacist.toml")
    switch(add, "--fix", "apply the safe fixes, and report what is left")
    switch(add, "--watch", "check again whenever a file changes")
    _add_finding_arguments(check)

    add = check.add_argument_group("reporting").add_argument
    add("--format", choices=FORMATS, default="full", help="default: full")
    switch(add, "--hints", "also print hints, such as unused names")
    for flag, level in (("--error", "error"), ("--warn", "warning"), ("--ignore", "off")):
        summary = "do not report this code" if level == "off" else f"give this code the severity {level}"
        add(
            flag,
            action="append",
            dest="severities",
            type=partial(_code_with_level, level),
            metavar="CODE",
            help=summary,
        )
    add("--error-on-warning", action=argparse.BooleanOptionalAction, help="exit with status 1 for warnings too")
    add("--baseline", metavar="FILE", help="report only the findings that this file does not list")
    switch(add, "--update-baseline", "write today's findings to the baseline")


def _add_finding_arguments(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("finding files").add_argument
    add("--exclude", action="append", default=[], metavar="PATTERN", help="pass over what matches, as in .gitignore")
    add("--force-exclude", action="store_true", help="pass over a named file too, if a walk of its folder would")
    add("--respect-gitignore", action=argparse.BooleanOptionalAction, help="pass over what git ignores (the default)")
    add("--stdin-filename", metavar="PATH", help="the file that standard input stands for")


def _add_test_arguments(test: argparse.ArgumentParser) -> None:
    _add_file_arguments(test)
    test.add_argument("--format", choices=TEST_FORMATS, default="full", help="default: full")
    test.add_argument("--coverage", metavar="FILE", help="write how often each line ran to this file, as LCOV")


def _add_file_arguments(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("paths", nargs="*", metavar="PATH", help="files or folders (default: this folder)")
    add("--config", metavar="FILE", help="use these settings instead of the nearest abacist.toml")
    add("--exclude", action="append", default=[], metavar="PATTERN", help="pass over what matches, as in .gitignore")
    # Files are chosen as for `check`, which has these flags too.
    command.set_defaults(stdin_filename=None, force_exclude=False, respect_gitignore=None, severities=None)
    command.set_defaults(error_on_warning=None, fix=False, watch=False, baseline=None, update_baseline=False)


def _add_format_arguments(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("paths", nargs="*", metavar="PATH", help="files, folders, or - for standard input (default: this folder)")
    add("--check", action="store_true", help="write nothing, and list the files that would change")
    add("--diff", action="store_true", help="write nothing, and print the changes")
    add("--language", choices=list(ENDINGS), help="the language to read")
    add("--config", metavar="FILE", help="use these settings instead of the nearest abacist.toml")
    _add_finding_arguments(command)
    # Files are chosen as for `check`, which has these flags too.
    command.set_defaults(dialect=None, severities=None, error_on_warning=None, fix=False, watch=False)
    command.set_defaults(baseline=None, update_baseline=False, rewrites_files=True)


def _code_with_level(level: str, code: str) -> tuple[str, str]:
    return code, level
