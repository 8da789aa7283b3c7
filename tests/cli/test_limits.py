"""The limits that docs/command.md states, in every language and under a cap on memory."""

import json
import resource
import sys
from importlib import import_module
from unittest.mock import Mock

import pytest

from abacist.semantics.analysis import diagnostics_of
from tests.cli.samples import SAMPLES
from tests.support.command import abacist, found, report, write
from tests.support.files import open_text


def cap_memory():
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))


@pytest.fixture(params=SAMPLES)
def language(request):
    return request.param


def codes(folder, language, text):
    name = f"a{SAMPLES[language].ending}"
    return [finding.split()[1] for finding in found(write(folder, {name: text}), name, preexec_fn=cap_memory)]


def test_deep_nesting_works(tmp_path, language):
    sample = SAMPLES[language]
    assert codes(tmp_path, language, sample.holding(sample.nesting(900))) == []


def test_a_long_chain_works(tmp_path, language):
    sample = SAMPLES[language]
    assert codes(tmp_path, language, sample.holding(sample.chain(9_000))) == []


def test_absurd_nesting_is_refused(tmp_path, language):
    sample = SAMPLES[language]
    assert codes(tmp_path, language, sample.holding(sample.nesting(100_000))) == ["limit-exceeded"]


@pytest.mark.parametrize(("levels", "expected"), [(900, []), (100_000, ["limit-exceeded"])])
@pytest.mark.parametrize("opener", ["maybe<", "map<int, "])
def test_the_brackets_of_an_adama_type_are_nesting(tmp_path, opener, levels, expected):
    assert codes(tmp_path, "adama", f"{opener * levels}int{'>' * levels} x;") == expected


def test_comparisons_of_a_field_named_like_a_type_are_not_nesting(tmp_path):
    chain = " && ".join(["a.list < 3"] * 2_000)
    assert "limit-exceeded" not in codes(tmp_path, "adama", f"formula f = {chain};")


def test_a_declaration_with_too_many_tokens_is_refused_and_the_others_are_checked(tmp_path):
    text = f"(module m G (defcap G () (enforce-keyset 'k))\n(defconst L [{'1 ' * 600_000}])\n(defun f () (+ 1 true)))"
    assert codes(tmp_path, "pact", text) == ["limit-exceeded", "operand-type"]


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("archetype", f"archetype a\nconstant l : list<nat> = [{'1;' * 100}1]\nconstant c : nat = 1 + true"),
        ("adama", f"public formula l = [{'1,' * 100}1];\npublic formula c = 1 - true;"),
    ],
    ids=["archetype", "adama"],
)
def test_the_end_of_too_many_tokens_is_found_without_a_look_at_each(monkeypatch, language, text):
    scanner = import_module(f"abacist.languages.{language}.syntax.scanner")
    monkeypatch.setattr(scanner, "MAX_TOKENS", 50)
    monkeypatch.setattr("abacist.syntax.parser.MAX_TOKENS", 50)
    monkeypatch.setattr(scanner, "_TOKEN", Mock(wraps=scanner._TOKEN))
    assert [item.code.name for item in diagnostics_of(open_text(language, text))] == ["limit-exceeded", "operand-type"]
    assert scanner._TOKEN.search.call_count < 100


def test_an_absurd_size_is_refused(tmp_path, language):
    assert codes(tmp_path, language, SAMPLES[language].holding("1").ljust(40 << 20)) == ["limit-exceeded"]


@pytest.mark.parametrize(
    ("language", "expression"), [(language, huge) for language, sample in SAMPLES.items() for huge in sample.huge]
)
def test_a_huge_constant_has_a_type_and_no_value(language, expression):
    request = json.dumps({"language": language, "expression": expression})
    assert list(json.loads(abacist("eval", "--batch", input=request, preexec_fn=cap_memory).stdout)) == ["type"]


def test_import_cycles_end(tmp_path):
    module = "(module {0} G (use {1}) (defcap G () (enforce-keyset 'k)) (defconst {0}-fee (+ 1 {1}-fee)))"
    files = {
        **{f"{one}.arl": f'archetype {one}\nimport "{other}.arl"' for one, other in ("ab", "ba")},
        **{f"{one}.pact": module.format(one, other) for one, other in ("ab", "ba")},
        **{f"{one}.repl": f'(load "{other}.repl")' for one, other in ("ab", "ba")},
        **{f"{one}.adama": f"@include {other};" for one, other in ("ab", "ba")},
    }
    result = report(write(tmp_path, files), preexec_fn=cap_memory)
    assert (result["files"], result["status"]) == (8, 1)
    assert {item["code"] for item in result["diagnostics"]} <= {"circular-definition", "import-error"}
