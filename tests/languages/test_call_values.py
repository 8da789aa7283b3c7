import pytest

from abacist.ide.hints import hints
from abacist.semantics.analysis import facts_of
from abacist.text.spans import Edit, Span
from tests.support.files import open_text

TEXTS = {
    "archetype": "archetype a\nfunction f(n : nat) : nat { return (n * 2) }\n"
    "entry fixed() { const a = f(3) }\nentry open(m : nat) { const a = f(m) }\n",
    "adama": "int m;\nfunction f(int n) -> int { return (n * 2); }\nformula fixed = f(3);\nformula open = f(m);\n",
}


@pytest.mark.parametrize("language", TEXTS)
def test_an_edit_to_a_body_rechecks_only_the_callers_whose_value_changes(language):
    file = open_text(language, TEXTS[language])

    def callers_after(old, new):
        start = file.text.index(old)
        file.edit(Edit(start, start + len(old), new))
        return [facts_of(unit) for unit in file.units[-2:]]

    first = [facts_of(unit) for unit in file.units[-2:]]
    assert callers_after("n * 2", "n + n") == first
    changed = callers_after("n + n", "n * n")
    assert changed[0] is not first[0]
    assert changed[1] is first[1]
    assert [hint.label for hint in hints(file, Span(0, len(file.text)))] == ["= 9"]
