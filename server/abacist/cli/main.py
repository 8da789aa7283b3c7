"""Reads the command line and runs one command. Each command's module is imported only if it runs."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module

from abacist import __version__
from abacist.cli.terminal import Status, UsageError, complain
from abacist.languages import ENDINGS
from abacist.project.stack import with_deep_stack


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # An ASCII locale must not stop a report.
    options = _parse(sys.argv[1:] if arguments is None else arguments)
    try:
        status: int = with_deep_stack(lambda: import_module(f"abacist.cli.{options.module}").run(options))
        sys.stdout.flush()
    except UsageError as error:
        complain(str(error))
        return Status.TROUBLE
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Status.TROUBLE
    except Exception as error:
        complain(
            f"internal error: {error!r}. This is a bug in Abacist; please report it on the project's issue tracker."
        )
        return Status.TROUBLE
    return status


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    options, unknown = parser.parse_known_args(arguments)
    # An expression or operator may start with a minus, which argparse takes for a flag.
    slot = {"evaluate": "expression", "explain": "topic"}.get(options.module)
    if slot and getattr(options, slot) is None and len(unknown) == 1 and not re.match("--[a-z]{2}", unknown[0]):
        setattr(options, slot, unknown.pop())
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
    check.add_argument("paths", nargs="*", metavar="PATH", help="files and folders (default: this folder)")
    check.add_argument("--format", choices=("full", "concise", "json"), default="full", help="default: full")
    check.add_argument("--hints", action="store_true", help="also print hints, such as unused names")

    evaluate = command("eval", "evaluate", "print an expression's type and value")
    evaluate.add_argument("expression", nargs="?", metavar="EXPRESSION")
    evaluate.add_argument("--var", action="append", default=[], metavar="NAME:TYPE", help="declare a variable")
    evaluate.add_argument("--data", metavar="JSON", help="the data that a rule reads")
    evaluate.add_argument("--batch", action="store_true", help="answer JSON requests, one a line, from standard input")

    explain = command("explain", "explain", "describe an operator, a built-in or a diagnostic code")
    explain.add_argument("topic", nargs="?", metavar="OPERATOR|BUILT-IN|CODE")

    for reader in (check, evaluate, explain):
        reader.add_argument("--language", choices=list(ENDINGS))
        reader.add_argument("--dialect", metavar="DIALECT")

    serve = command("serve", "serve", "run the language server on standard input and output")
    serve.add_argument("--stdio", action="store_true", help="accepted for the editors that pass it")
    return parser
