"""An edit to a value that few declarations depend on leaves the work on the others alone."""

from abacist.semantics.analysis import diagnostics_of, facts_of
from abacist.text.spans import Edit
from tests.support.features import open_at_cursor
from tests.support.files import open_text


def test_a_default_rechecks_only_the_literals_that_leave_its_field_out():
    file, offset = open_at_cursor(
        "archetype",
        "archetype a\nrecord r { m : nat; n : nat = 1$0 }\n"
        "constant whole : r = { m = 1; n = 2 }\nconstant part : r = { m = 1 }\n",
    )
    before = [facts_of(unit) for unit in file.units[-2:]]
    file.host.edit(file, Edit(offset, offset, "7"))
    after = [facts_of(unit) for unit in file.units[-2:]]
    assert [old is new for old, new in zip(before, after, strict=True)] == [True, False]
    part = after[1].expressions[-1]
    assert "17" in file.language.show(part.value, part.type)


def test_a_form_is_read_again_only_for_a_value_that_shapes_its_data(monkeypatch):
    text = '{"components": [{"key": "age", "type": "number", "tooltip": "", "calculateValue": {"var": "data.age"}}]}'
    file = open_text("jsonlogic", text)
    assert not diagnostics_of(file)
    monkeypatch.setattr("abacist.languages.jsonlogic.hosts.forms._forms", None)  # Reading the form would now fail.
    offset = text.index('""') + 1
    file.host.edit(file, Edit(offset, offset, "Years"))
    assert not diagnostics_of(file)
    monkeypatch.undo()
    offset = text.index("age")
    file.host.edit(file, Edit(offset, offset, "w"))
    assert [item.code.name for item in diagnostics_of(file)] == ["unknown-path"]
