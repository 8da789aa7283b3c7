"""The fixes in the JSON output keep their keys."""

from tests.support.command import report, write


def test_the_keys_of_a_fix(tmp_path):
    text = "archetype a\nconstant b : bool = 1 == 2\nconstant o : option<nat> = 1\nconstant t : tez = 1\n"
    found = [item["fixes"] for item in report(write(tmp_path, {"a.arl": text}))["diagnostics"]]
    trust = [[(fix["safe"], fix["preferred"]) for fix in fixes] for fixes in found]
    assert trust == [[(True, True)], [(False, True)], [(False, False), (False, False)]]
    edit = {"file": "a.arl", "line": 2, "column": 23, "end_line": 2, "end_column": 25, "text": "="}
    assert edit.items() <= found[0][0]["edits"][0].items()
    assert "=" in found[0][0]["title"]
