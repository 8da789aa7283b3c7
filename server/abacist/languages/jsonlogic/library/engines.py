"""The dialects, each of which is the operators of one engine and the way it reads a rule."""

from abacist.languages.jsonlogic.library.community.operators import COMMUNITY
from abacist.languages.jsonlogic.library.json_eval_rs.operators import JSON_EVAL_RS, JSON_EVAL_RS_SAFE_NAN
from abacist.languages.jsonlogic.library.json_logic_js.operators import JSON_LOGIC_JS

DIALECTS = {dialect.name: dialect for dialect in (JSON_EVAL_RS, JSON_EVAL_RS_SAFE_NAN, JSON_LOGIC_JS, COMMUNITY)}

ENGINES = (JSON_EVAL_RS, JSON_LOGIC_JS, COMMUNITY)
"""The dialects that are tried, in order, where none is known. Safe NaN handling takes the same rules as the first."""
