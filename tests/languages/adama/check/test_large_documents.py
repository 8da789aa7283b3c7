"""A document of many files finds its names through an index, which must follow edits."""

from abacist.languages import get_language
from abacist.project.workspace import Workspace
from abacist.semantics.analysis import diagnostics_of
from abacist.text.spans import Edit
from tests.support.command import write


def test_a_name_that_comes_or_goes_in_one_file_is_seen_in_another(tmp_path):
    parts = {f"imports/p{index}.adama": f"int count{index};" for index in range(30)}
    write(tmp_path, {**parts, "main.adama": "".join(f"@include p{index};\n" for index in range(30))})
    workspace, adama = Workspace(), get_language("adama")
    user = workspace.open(tmp_path / "imports/p0.adama", adama, "public formula f = total;")
    owner = workspace.open(tmp_path / "imports/p20.adama", adama, "int totla;")
    assert [item.help for item in diagnostics_of(user)] == [("did you mean `totla`?",)]
    workspace.edit(owner, Edit(0, len(owner.text), "int total;"))
    assert diagnostics_of(user) == []
    workspace.edit(owner, Edit(0, len(owner.text), ""))
    assert [item.code.name for item in diagnostics_of(user)] == ["unknown-name"]
