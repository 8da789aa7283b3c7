import json
import re
from pathlib import Path

from tests.support.command import abacist, write

PAGE = (Path(__file__).parents[2] / "docs" / "summaries.md").read_text("utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.DOTALL)[1]


def test_the_table_is_as_documented(tmp_path):
    done = abacist("summary", cwd=write(tmp_path, {"shop.pact": block("pact"), "rule.json": '{"+": [1, 2]}'}))
    assert done.returncode == 0
    assert block("text") in done.stdout


def test_a_call_into_a_loaded_file_is_followed(tmp_path):
    outer = '(module front "admin"\n  (defun restock () (shop.take-one "tea")))'
    files = {"shop.pact": block("pact"), "front.pact": outer, "all.repl": '(load "shop.pact") (load "front.pact")'}
    (restock,) = json.loads(abacist("summary", "front.pact", "--format", "json", cwd=write(tmp_path, files)).stdout)[
        "definitions"
    ]
    writes = [
        (item["subject"], item["detail"], item["file"], item["line"])
        for item in restock["effects"]
        if item["action"] == "writes"
    ]
    assert writes == [("shop.items", '`stock` in the row `"tea"`', "shop.pact", 7)]


def test_bad_input_is_named_and_the_rest_is_printed(tmp_path):
    broken = '(module m "admin"\n  (defun f () (enforce false "\x1b[2J ##[error]") (+ 1 ,)))'
    done = abacist(
        "summary", "a.pact", "gone.pact", "notes.txt", cwd=write(tmp_path, {"a.pact": broken, "notes.txt": ""})
    )
    assert done.returncode == 2
    assert "gone.pact: cannot read this file" in done.stderr and "its ending names no language" in done.stderr
    assert "it has a syntax error" in done.stdout
    assert "\x1b" not in done.stdout and "##[" not in done.stdout
