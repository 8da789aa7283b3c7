"""Work grows no faster than the input. Each shape is checked at two sizes, and the function calls are counted."""

import json
import sys

import pytest

from abacist.semantics.analysis import facts_of
from abacist.semantics.constants import NO_VALUE
from abacist.semantics.files import File
from tests.support.command import write
from tests.support.files import open_text
from tests.support.local_server import LocalServer
from tests.support.work import calls_to_check

SHAPES = []


def shape(size=120, reports=None):
    """Registers a function that makes files of a given size. `reports` is the code of their faults."""

    def register(make):
        SHAPES.append(pytest.param(make, size, reports, id=make.__name__))

    return register


def each(count, line, between="\n"):
    """`line` many times over, with a number for `#` and the next number for `##`."""
    return between.join(line.replace("##", str(index + 1)).replace("#", str(index)) for index in range(count))


def module(body, name="m"):
    return f'(module {name} "admin" (defcap G () true)\n{body}\n)\n'


def contract(body):
    return {"a.arl": f"archetype a\n{body}\n"}


@shape(size=40)
def adama_ingestion_of_pairs_of_pairs(n):
    types = each(n, "message M## { M# a; M# b; }\nrecord R## { R# a; R# b; }")
    use = f"R{n} r; channel c(M{n} m) {{ r <- m; }}"
    return {"a.adama": f"message M0 {{ int a; }}\nrecord R0 {{ int a; }}\n{types}\n{use}"}


@shape(size=80)
def adama_includes(n):
    parts = {f"imports/p{i}.adama": f"formula f{i} = total + 1;" for i in range(n)}
    return {**parts, "main.adama": f"{each(n, '@include p#;')}\nint total;"}


@shape(size=80)
def adama_includes_in_a_row(n):
    parts = {f"imports/p{i}.adama": f"@include p{i + 1};\nformula f{i} = f{i + 1};" for i in range(n)}
    return {"main.adama": "@include p0;", **parts, f"imports/p{n}.adama": f"int f{n};"}


@shape(reports="duplicate-name")
def adama_duplicate_functions(n):
    return {"a.adama": each(n, "function f(int x) -> int { return f(#); }")}


@shape(reports="duplicate-name")
def adama_methods_of_one_name(n):
    methods = each(n, "method f(M# x) {}")
    return {"a.adama": f"{each(n, 'message M# { int a; }')}\nrecord R {{ {methods} method f(M0 x) {{}} }}"}


@shape(size=240)
def adama_dispatchers(n):
    dispatchers = each(n, "dispatch E::V#x f() -> int { return 1; }\ndispatch E::V#x* g() -> int { return 1; }")
    return {"a.adama": f"enum E {{ {each(n, 'V#x', ', ')} }}\n{dispatchers}"}


@shape(size=240)
def archetype_wide_literal(n):
    return contract(f"asset s {{ {each(n, 'c# : nat', ';')} }}\nentry e() {{ s.add({{ {each(n, 'c# = 1', ';')} }}) }}")


@shape(size=80)
def archetype_files_that_import_one_library(n):
    users = {f"u{i}.arl": f'archetype u\nimport "./lib.arl"\nconstant c : nat = lib::c{i}' for i in range(n)}
    return {"lib.arl": f"archetype lib\n{each(n, 'constant c# : nat = 1')}", **users}


@shape(size=240)
def archetype_states(n):
    return contract(f"states = {each(n + 1, '| S#')}\n{each(n, 'transition t#() { from S# to S## }')}")


@shape(size=600, reports="unknown-name")
def archetype_unknown_names_among_locals(n):
    return contract(f"entry e() {{ {each(n, 'var amount# = amuont#', ';')} }}")


@shape(size=600, reports="unknown-name")
def pact_unknown_calls_among_locals(n):
    return {"a.pact": module(f"(defun f () (let* ({each(n, '(amount# (amuont# 1))')}) 1))")}


@shape(size=160, reports="circular-definition")
def pact_cycle_of_functions(n):
    return {"a.pact": module(f"{each(n, '(defun f# () (+ 1 (f##)))')}\n(defun f{n} () (f0))")}


@shape(size=400)
def pact_chain_of_functions(n):
    return {"a.pact": module(f"{each(n, '(defun f# () (f##))')}\n(defun f{n} () 1)")}


@shape()
def pact_repeated_use(n):
    return {"a.repl": module("(defun f (x) x)") + each(n, '(use m)\n(expect "same" # (f #))')}


@shape()
def pact_modules_in_one_transaction(n):
    return {"a.repl": each(n, module("(defun f (x) x)", "m#") + '(expect "same" # (m#.f #))')}


@shape(size=240)
def pact_wide_table(n):
    users = each(n, '(defun f# () (update t "k" {"c#": (at "c#" (read t "k"))}))')
    return {"a.pact": module(f"(defschema s {each(n, 'c#:integer')})\n(deftable t:{{s}})\n{users}")}


@shape(size=80)
def pact_copies_of_a_module(n):
    copies = {f"d{i}/m.pact": module("(defun f () 1)") for i in range(n)}
    return {"abacist.toml": "", **copies, **{f"d{i}/u.pact": module("(defun g () (m.f))", "u") for i in range(n)}}


@shape(size=64)
def pact_scripts_that_load_the_next_twice(n):
    return {**{f"s{i}.repl": f'(load "s{i + 1}.repl")\n' * 2 for i in range(n)}, f"s{n}.repl": module("")}


@shape(size=16)
def jsonlogic_loops_in_loops(n):
    return {"a.jsonlogic": '{"map": [[1, 2], ' * n + '{"var": ""}' + "]}" * n}


@shape(size=400, reports="dangling-reference")
def schema_with_unknown_references(n):
    fields = each(n, '"price#": {"value": {"$evaluation": {"$ref": "@/properties/prcie#"}}}', ",\n").replace("@", "#")
    return {"a.json": f'{{"$params": {{}}, "properties": {{{fields}}}}}'}


@shape(size=80)
def overrides(n):
    settings = each(n, '[[override]]\npaths = ["d/m#.pact"]\npact.dialect = "pact4"')
    return {"abacist.toml": settings, **{f"d/m{i}.pact": module("") for i in range(n)}}


@shape()
def suppression_comments_in_a_row(n):
    return contract(f"{each(n, '// abacist: ignore[unknown-name]')}\nconstant c : nat = missing")


@shape(reports="unknown-name")
def suppression_comments_for_the_whole_file(n):
    comment = "// abacist: ignore-file[operand-type, unused-suppression]"
    return contract(each(n, f"{comment}\nconstant c# : nat = missing_everywhere"))


@pytest.mark.parametrize(("make", "size", "reports"), SHAPES)
def test_four_times_the_input_takes_about_four_times_the_work(tmp_path, make, size, reports):
    calls_to_check(tmp_path / "first", make(1))  # This loads the language.
    small, _ = calls_to_check(tmp_path / "small", make(size // 4))
    large, codes = calls_to_check(tmp_path / "large", make(size))
    assert set(codes) == ({reports} if reports else set())
    assert large <= 5 * small


def test_a_sample_that_many_rules_share_is_decoded_once(tmp_path, monkeypatch):
    sample, decoded, loads = '{"shared": 1}', [], json.loads
    monkeypatch.setattr(json, "loads", lambda text, **options: decoded.append(text) or loads(text, **options))
    rules = {f"r{i}.jsonlogic": '{"var": "shared"}' for i in range(5)}
    calls_to_check(tmp_path, {"abacist.toml": 'jsonlogic.data = "sample.txt"', "sample.txt": sample, **rules})
    assert decoded.count(sample) == 1


def test_data_beside_a_rule_is_not_read_token_by_token(tmp_path):
    rows = [{"id": index, **{f"column{number}": [1, "a"] for number in range(10)}} for index in range(2_000)]
    tokens = 80 * len(rows)
    calls_to_check(tmp_path, {"a.json": '{"var": "a"}'})
    calls, codes = calls_to_check(tmp_path, {"a.json": json.dumps({"rows": rows, "rule": {"iff": [{"var": "a"}]}})})
    assert codes == ["unknown-operator"]
    assert calls < 2 * tokens


@pytest.mark.parametrize(
    ("language", "start", "end"),
    [("archetype", "archetype a\nconstant s : string = ", ""), ("adama", "formula s = ", ";")],
)
def test_a_long_sum_keeps_its_value_but_not_that_of_every_step(language, start, end):
    file = open_text(language, start + " + ".join([f'"{"a" * 5_000}"'] * 120) + end)
    values = [item.value for item in facts_of(file.units[-1]).expressions if item.value is not NO_VALUE]
    assert len(values[-1]) == 600_000
    assert sum(map(sys.getsizeof, values)) < 10_000_000


def test_the_server_indexes_the_files_of_one_document_without_reading_it_again_for_each(tmp_path, monkeypatch):
    files = {f"imports/p{i}.adama": f"formula f{i} = total + 1;" for i in range(30)}
    files["main.adama"] = f"{each(30, '@include p#;')}\nint total;"
    parsed, parse = [], File._parse
    monkeypatch.setattr(File, "_parse", lambda file, piece: parsed.append(piece) or parse(file, piece))
    server = LocalServer(write(tmp_path, files), monkeypatch)
    server.rest(1)
    assert len(files) < len(parsed) < 5 * len(files)
    assert not list(server._server.session.documents.workspace.files())
