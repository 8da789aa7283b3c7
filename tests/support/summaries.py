"""Reads summaries, writers and the work of the lints out of a text."""

from unittest.mock import patch

from abacist.ide.summaries import summaries_in
from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.text.spans import Edit
from tests.support.files import open_text


def effects_of(language, text, name):
    """Each effect of one definition as `action subject: detail`."""
    (summary,) = [summary for _, summary in summaries_in(open_text(language, text)) if summary.name == name]
    return {f"{each.action} {each.subject}: {each.detail}".removesuffix(": ") for each in summary.effects}


def written_names(language, text):
    """The names in the text that are recorded as writes, in order."""
    uses = [(unit, use) for unit in open_text(language, text).units for use in sorted(facts_of(unit).references)]
    return [unit.text[use.start : use.end] for unit, use in uses if use.writes]


def linted_again(language, text, old, new):
    """Replace `old` by `new`. Returns the first lines of the declarations that were linted again."""
    file = open_text(language, text)
    diagnostics_of(file)
    start = text.index(old)
    with patch.object(file.language, "lint", wraps=file.language.lint) as lint:
        file.host.edit(file, Edit(start, start + len(old), new))
        diagnostics_of(file)
    return sorted(call.args[0].text.strip().split("\n")[0] for call in lint.call_args_list)
