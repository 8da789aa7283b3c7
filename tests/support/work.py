"""Measures work: which declarations an edit causes to be parsed and checked again, and how many calls a check makes."""

import sys
from unittest.mock import patch

from abacist.cli.checker import Checker, Source, Task
from abacist.languages import language_of
from abacist.project.configuration import Flags
from abacist.project.stack import with_deep_stack
from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.text.spans import Edit
from tests.support.command import write


def redone(file, old, new, watched=None):
    """Replace `old` by `new`. Returns the first lines of what was parsed, and of what was checked in `watched`."""
    watched = watched or file
    before = {facts_of(unit) for unit in watched.units}
    start = file.text.index(old)
    with patch.object(file.language, "parse", wraps=file.language.parse) as parse:
        file.host.edit(file, Edit(start, start + len(old), new))
        diagnostics_of(watched)
    parsed = [call.args[0].text for call in parse.call_args_list]
    checked = [unit.text for unit in watched.units if facts_of(unit) not in before]
    return [[text.strip().split("\n")[0] for text in texts] for texts in (parsed, checked)]


def calls_to_check(folder, files):
    """Check these files as the command does. Returns the number of function calls made, and the codes reported."""
    write(folder, files)
    paths = [folder / name for name in files if language_of(folder / name)]
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += event in ("call", "c_call")

    def check():
        checker = Checker(Task(Flags()))
        sys.setprofile(count)
        try:
            return [finding.code.name for path in paths for finding in checker.check(Source(path)).findings]
        finally:
            sys.setprofile(None)

    codes = with_deep_stack(check)
    return calls, codes
