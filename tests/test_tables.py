"""What must hold of every language's table, codes and grammar."""

import re

import pytest

from abacist.languages import all_languages
from abacist.project import codes
from tests.support.files import outcome
from tests.support.stand_ins import misfit, open_holes

each_language = pytest.mark.parametrize("language", all_languages(), ids=lambda language: language.id)


def entries(language):
    """Each entry once, with the first dialect that has it."""
    found = {}
    for dialect in (*language.dialects, *language.expression_dialects) or (None,):
        for entry in language.table(dialect):
            found.setdefault(entry, dialect)
    return found.items()


@each_language
def test_every_entry_is_described(language):
    assert [entry.name for entry, _ in entries(language) if not (entry.summary and entry.examples)] == []


@each_language
def test_every_example_gives_what_it_shows(language):
    wrong = [
        f"{example.code} ==> {got}, not {example.shows}"
        for entry, dialect in entries(language)
        for example in entry.examples
        if example.shows
        and (got := outcome(language.id, example.code, example.shows, dialect, example.variables)) != example.shows
    ]
    assert not wrong, "\n".join(wrong)


@each_language
def test_every_fragment_fits_a_stand_in(language, tmp_path):
    holes, wrong = {}, []
    for entry, dialect in entries(language):
        for example in entry.examples:
            if example.shows:
                continue
            if dialect not in holes:
                holes[dialect] = open_holes(language.id, dialect, tmp_path)
            if fault := misfit(entry, example.code, holes[dialect]):
                wrong.append(fault)
    assert not wrong, "\n".join(wrong)


@each_language
def test_every_grammar_conflict_is_explained(language):
    comments = re.findall(r"// conflict in ([\w, ]+):", language.parser.grammar.read_text("utf-8"))
    assert sorted({name.strip() for names in comments for name in names.split(",")}) == language.parser.tables.conflicts


@each_language
def test_every_token_has_a_name_for_users(language):
    assert set(language.parser.tables.declared) <= set(language.parser.names)


def test_a_code_means_one_thing():
    names = [code.name for code in (*codes.SHARED, *(code for item in all_languages() for code in item.codes))]
    assert len(names) == len(set(names)), "a code that two languages have belongs in semantics/codes.py"
    assert all(re.fullmatch(r"[a-z][a-z0-9]*(-[a-z][a-z0-9]*)*", name) for name in names)
