"""Decides from a file's name and a quick look at its text whether it may hold rules."""

import os
from pathlib import Path

from abacist.languages.jsonlogic.check.samples import SAMPLE_ENDING, SCHEMA_ENDING
from abacist.languages.jsonlogic.hosts.vocabulary import VOCABULARY
from abacist.languages.jsonlogic.syntax.document.evidence import begins_rule, may_hold_rule_in_string, may_hold_rules
from abacist.languages.jsonlogic.syntax.document.paths import WILDCARDS, pattern_steps
from abacist.languages.jsonlogic.syntax.document.pieces import is_json
from abacist.languages.jsonlogic.syntax.yaml import signs
from abacist.languages.jsonlogic.syntax.yaml.signs import ENDINGS, is_yaml
from abacist.semantics.language import Options

_RULE_ENDINGS = (
    ".jsonlogic",
    ".jsonlogic.json",
    ".rule.json",
    *(f".{word}{ending}" for word in ("jsonlogic", "rule") for ending in ENDINGS),
)


def is_named_as_rule(path: Path | None) -> bool:
    return path is not None and path.name.lower().endswith(_RULE_ENDINGS)


def has_sample(path: Path | None) -> bool:
    """Whether `NAME.data.json` stands beside `NAME.json`."""
    return path is not None and os.path.isfile(path.with_name(path.stem + SAMPLE_ENDING))


def stated_places(options: Options) -> tuple[str, ...]:
    """The paths at which the user's settings say that a rule stands."""
    places = options.settings.get("rules")
    return places if isinstance(places, tuple) else ()


def claims(path: Path | None, text: str, options: Options) -> bool:
    if options.is_expression or options.is_stated or is_named_as_rule(path):
        return True
    if is_yaml(path, text):
        return _claims_yaml(path, text, options)
    is_sample = path is not None and path.name.lower().endswith((SAMPLE_ENDING, SCHEMA_ENDING))
    if not is_sample and (
        may_hold_rules(text, VOCABULARY)
        or may_hold_rule_in_string(text)
        or _mentions_place(text, stated_places(options))
    ):
        return True
    if begins_rule(text, VOCABULARY) and has_sample(path):
        return True
    return options.is_named and not is_json(text)


def _claims_yaml(path: Path | None, text: str, options: Options) -> bool:
    if options.is_named:
        return bool(text.strip())
    places = ([step for step in pattern_steps(place) if step not in WILDCARDS] for place in stated_places(options))
    may_hold = signs.may_hold_rules(text, VOCABULARY) or any(signs.has_keys(text, keys) for keys in places)
    return (may_hold or (signs.begins_rule(text, VOCABULARY) and has_sample(path))) and not signs.is_template(text)


def _mentions_place(text: str, places: tuple[str, ...]) -> bool:
    return any(all(f'"{step}"' in text for step in pattern_steps(place) if step not in WILDCARDS) for place in places)
