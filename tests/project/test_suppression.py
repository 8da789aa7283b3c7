import pytest

from abacist.languages import get_language
from abacist.project.configuration import Configuration
from abacist.project.reporting import reported
from abacist.project.suppression import suppression_fix
from abacist.project.workspace import Workspace
from abacist.text.spans import Edit, apply_edits

BAD = "constant a : nat = missing"
IGNORE = "// abacist: ignore[unknown-name]"


def checked(text):
    file = Workspace().open(None, get_language("archetype"), f"archetype a\n{text}")
    return file, reported(file, Configuration())


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        (f"{BAD} {IGNORE}", ""),
        (f"{BAD} /* abacist:ignore[ unknown-name , read-only ] why */", "unused-suppression"),
        (f"{IGNORE}\r\n\r\n// More words.\r\n{BAD}", ""),
        (f"/* abacist: ignore[unknown-name] */ {BAD}", ""),
        (f"{BAD}\n// abacist: ignore-file[unknown-name]", ""),
        (f"{BAD}\n{IGNORE}", "unknown-name unused-suppression"),
        (f"constant b : nat = 1 {IGNORE}\n{BAD}", "unused-suppression unknown-name"),
        (f'constant b : string = "{IGNORE}" {BAD}', "unknown-name"),
        (f"{BAD} // abacist: ignore", "unknown-name invalid-suppression"),
        (f"{BAD} // abacist: ignore[unknown-nmae]", "unknown-name invalid-suppression"),
        (f"{BAD} // abacist: ignored this once", "unknown-name"),
        (f"entry f() {{\nconst a = missing; {IGNORE}\nconst = 1 }}", "syntax-error"),
        ("// abacist: ignore-file[internal-error]", "invalid-suppression"),
        ("// abacist: ignore-file[read-only, unused-suppression]", ""),
    ],
)
def test_what_a_comment_hides(text, codes):
    assert [item.code.name for item in checked(text)[1]] == codes.split()


@pytest.mark.parametrize(
    ("text", "result"),
    [
        (f"{BAD}  \n", f"{BAD} {IGNORE}\n"),
        (f"{BAD} // Why.", f"{BAD} // Why. {IGNORE}"),
        (f"{BAD} // abacist: ignore[read-only]", f"{BAD} // abacist: ignore[read-only, unknown-name]"),
        (f"  {BAD} /* Two\nlines. */", f"  {IGNORE}\n  {BAD} /* Two\nlines. */"),
    ],
)
def test_the_edit_that_suppresses(text, result):
    file, (fault, *_) = checked(text)
    assert apply_edits(file.text, suppression_fix(file, fault).edits) == f"archetype a\n{result}"
    assert fault.code not in [item.code for item in checked(result)[1]]


@pytest.mark.parametrize(
    ("text", "result"),
    [
        (f"entry f() {{}} {IGNORE}\n", "entry f() {}\n"),
        (f"  {IGNORE}\nentry f() {{}}", "entry f() {}"),
        (f"{BAD} // abacist: ignore[read-only, unknown-name]", f"{BAD} {IGNORE}"),
        ("// Why. abacist: ignore[read-only]", "// Why. "),
    ],
)
def test_the_edit_that_removes_an_unused_one(text, result):
    file, (unused,) = checked(text)
    assert apply_edits(file.text, unused.fixes[0].edits) == f"archetype a\n{result}"


def test_a_comment_counts_from_when_it_is_typed_until_it_is_erased():
    file, _ = checked(f"{BAD} ")
    end = len(file.text)
    file.host.edit(file, Edit(end, end, IGNORE))
    assert reported(file, Configuration()) == []
    file.host.edit(file, Edit(end, len(file.text), ""))
    assert [item.code.name for item in reported(file, Configuration())] == ["unknown-name"]
