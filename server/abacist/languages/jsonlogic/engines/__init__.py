"""The dialects, each of which is the operators of one engine and the way it reads a rule."""

from abacist.languages.jsonlogic.engines.community import COMMUNITY
from abacist.languages.jsonlogic.engines.json_eval_rs import JSON_EVAL_RS, JSON_EVAL_RS_SAFE_NAN
from abacist.languages.jsonlogic.engines.json_logic_js import JSON_LOGIC_JS

__all__ = ["COMMUNITY", "DIALECTS", "ENGINES", "JSON_EVAL_RS", "JSON_EVAL_RS_SAFE_NAN", "JSON_LOGIC_JS"]

DIALECTS = {dialect.name: dialect for dialect in (JSON_EVAL_RS, JSON_EVAL_RS_SAFE_NAN, JSON_LOGIC_JS, COMMUNITY)}

ENGINES = (JSON_EVAL_RS, JSON_LOGIC_JS, COMMUNITY)
"""The dialects that are tried, in order, where none is known. Safe NaN handling takes the same rules as the first."""
