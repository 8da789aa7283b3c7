"""Records which declarations an edit causes to be parsed and checked again."""

from unittest.mock import patch

from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.text.spans import Edit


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
