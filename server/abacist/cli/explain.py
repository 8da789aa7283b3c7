"""`abacist explain`."""

import argparse
import shutil

from abacist.cli.dialects import options_here, require_dialect
from abacist.cli.terminal import Status, UsageError
from abacist.ide.explanation import UnknownTopic, explain
from abacist.ide.markup import plain
from abacist.languages import all_languages, get_language


def run(options: argparse.Namespace) -> int:
    if options.topic is None:
        raise UsageError("`explain` needs an operator, a built-in or a diagnostic code")
    languages = [get_language(options.language)] if options.language else all_languages()
    require_dialect(options.dialect, languages, for_expression=True)
    dialect = options.dialect or (options_here(languages[0]).dialect if options.language else None)
    try:
        blocks = explain(options.topic, languages, dialect)
    except UnknownTopic as error:
        raise UsageError(str(error)) from error
    print(plain(blocks, min(shutil.get_terminal_size().columns, 100)))
    return Status.CLEAN
