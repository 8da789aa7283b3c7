"""What the grammars and tables cannot tell a generator: constants at the edges of each type, and forms of syntax."""

from typing import NamedTuple


class Material(NamedTuple):
    constants: list[str]
    forms: list[str]  # Each `□` is a hole for an expression.
    variables: dict[str, str]


def _split(*lines: str) -> list[str]:
    return [item for line in lines for item in line.split("  ")]


_WHOLE = [str(number) for number in (0, 1, 2, 3, 7, 255, 256, 257, 10**6, 2**31 - 1, 2**31, 2**63 - 1, 2**63, 10**40)]
_HUGE = "9" * 320
_FRACTIONS = _split(f"0.0  0.5  1.0  2.5  0.1  0.{'0' * 330}1  {_HUGE}.5  123456789012345678.9")
_STRINGS = _split(r'""  "a"  "abc"  "0"  "-1"  " 12 "  "1e999"  "é😀"  "a,b"  "{}"  "%"  "("  "a\"b"  "\n"  "²"  "٣"')

_ARCHETYPE = Material(
    [
        *(*_WHOLE, _HUGE, *_FRACTIONS, *_STRINGS),
        *_split(
            "0i  1i  (-1)  (-257)  (-9223372036854775808)  5%  0%  (1 / 3)  true  false  Unit",
            "0tz  1tz  1utz  1.5mtz  9223372036854775807utz  9223372036854775808utz  0.0000001tz  (-1tz)",
            "0s  1s  1w2d  (-1h)  99999999999999999999w  1970-01-01  0000-01-01  9999-12-31T23:59:59Z  2023-02-30",
            "2020-01-01T25:61:61+99:99  0x  0x00  0xff01  0x0  0x050100000001ff  0x05ffff  5fr  0x01g1  0x01g2",
            'tz1Lc2qBKEWCBeDU8npG6zCeCqpmaegRi6Jg  @alice  none  none<nat>  some(1)  some("a")  []  [1; 2]  [1i]',
            '[(1, "a")]  (1, "a")  (1i, 2, 3tz)  left<string>(1)  make_set<nat>([1])  make_list<int>([])',
        ),
    ],
    _split(
        "□ ? □ : □  □ ? the : □  (□, □)  [□; □]  [□]  [(□, □)]  some(□)  □[□]  □[0]  □[1]  □ < □ <= □  left<nat>(□)",
        "right<int>(□)  if □ then □ else □  match □ with | some(v) -> □ | none -> □ end  map(□, v -> v + □)",
        "match □ with | left(v) -> v | right(w) -> □ end  match □ with | h :: t -> h | [] -> □ end  unpack<nat>(□)",
        "unpack<string>(□)  make_list<int>([□])  make_set<nat>([□; □])  make_map<nat, rational>([(□, □)])",
        "lambda<int>((v : nat) -> □)  fold(□, v -> □)",
    ),
    {
        "n": "nat",
        "i": "int",
        "r": "rational",
        "z": "tez",
        "s": "string",
        "b": "bytes",
        "c": "bool",
        "d": "date",
        "u": "duration",
        "a": "address",
        "k": "key",
        "o": "option<nat>",
        "l": "list<int>",
        "e": "set<nat>",
        "m": "map<string, nat>",
        "g": "big_map<nat, int>",
        "p": "nat * string",
        "x": "or<nat, string>",
        "f": "lambda<nat, int>",
        "q": "bls12_381_fr",
    },
)

_ADAMA = Material(
    [
        *(*_WHOLE, *_FRACTIONS, *_STRINGS),
        *_split(
            "(-1)  (-2147483647 - 1)  0L  1L  (-1L)  9223372036854775807L  (-9223372036854775807L - 1L)  0xffffffff",
            r'1e308  1e999  4.9e-324  (-0.0)  (-2.5)  (1e308 * 10.0)  (1e308 * 10.0 * 0.0)  "\ud800"  "\u0000"',
            "true  false  @i  @no_one  @null  #start  [1, 2]  []  {x: 1}  @maybe(1)  @maybe<int>  @maybe(0.5)",
            "@date 2024/2/29  @date 1/1/1  @date 999999999/12/31  @date 2023/2/30  @time 23:59  @time 0:00",
            "@timespan 1 sec  @timespan 1e300 week  @timespan 0 min  (1 + 2 * @i)  (1 / 0)",
            '@datetime "2024-02-29T10:00:00Z[UTC]"  @datetime "9999-12-31T23:59:59-05:00[America/New_York]"',
        ),
    ],
    _split("□ ? □ : □  [□, □]  {x: □}  □[□]  @maybe(□)  (□, □)  □.x  (□).size()  @convert<M>(□)  (□) where x == □"),
    {"n": "int", "w": "long", "r": "double", "s": "string", "c": "bool", "m": "maybe<double>", "l": "list<int>"},
)

_PACT = Material(
    [
        *(*_WHOLE, _HUGE, *_FRACTIONS, *_STRINGS),
        *_split(
            f"-1  -256  -9223372036854775809  -{_HUGE}  -0.0  -1.5  0.{'3' * 255}  16  64  true  false  'a",
            '[]  [1 2 3]  [1 "a"]  [[] [1]]  ["a" "b"]  [0.5]  {}  {"a": 1}  {"a": {"b": [1]}, "c": 2.0}',
            '(time "2020-02-29T12:00:00Z")  (time "0000-01-01T00:00:00Z")  (time "9999-12-31T23:59:59Z")',
            '"%Y-%m-%d"  "%s %v %N %z"  "%c%"  "{} {}"  "YQ"  "_-8="  "ff"  (+ 1)  (< 0)  (lambda (x) x)  +  length',
        ),
    ],
    _split(
        '[□ □]  {"a": □}  (let ((x □)) (+ x □))  (let* ((x:integer □) (y x)) y)  (if □ □ □)  (cond (□ □) □)  (□ □)',
        '((lambda (x y) (* x y)) □ □)  (bind □ {"a" := x} x)  (try □ □)  (do □ □)  (map (^ □) □)  (fold (*) □ □)',
    ),
    {"n": "integer", "r": "decimal", "s": "string", "c": "bool", "t": "time", "l": "[integer]"},
)

_JSONLOGIC = Material(
    [
        *(*_WHOLE, _HUGE, *_FRACTIONS, *_STRINGS),
        *_split(
            "null  true  false  -1  -0  -2.5  1e21  1e-7  1e308  -1e308  1e999  5e-324  9007199254740993",
            r'"\ud800"  "\u0000"  "0x10"  "0b11"  "3px"  ".5"  "Infinity"  "NaN"  "null"  "true"  "[object Object]"',
            '"b.c"  "l"  "l.1"  "l.-1"  "s.length"  "s.0"  "l.length"  "current"  "accumulator"  "/l/0"  "#/a"',
            '"2024-02-29"  "0000-01-01"  "9999-12-31T23:59:59.999+14:00"  "2023-02-30"  "day"  "year"  "%Y %Q"',
            '"1.2.3"  "^"  []  [[]]  [2]  [1, 2]  ["a", "z"]  [null]  [["a", 1], ["b", 0]]  {}  {"x": 1, "y": 2}',
            '{"var": ""}  {"var": "a"}  {"var": "l"}  {"var": "rows"}  {"var": "current"}  {"var": "accumulator"}',
        ),
    ],
    _split('[□]  [□, □]  [□, □, □]  {"x": □, "y": □}'),
    {},
)

MATERIAL = {"archetype": _ARCHETYPE, "adama": _ADAMA, "pact": _PACT, "jsonlogic": _JSONLOGIC}

DATA = [
    None,
    {"a": 1, "b": {"c": "x", "d": None}, "l": [1, "2", [3]], "s": "é😀z", "1": None, "rows": [{"a": 1}, {"a": 2.5}]},
    [5, [6], "7"],
    "text",
    0,
]
"""What a rule is applied to."""

NOISE = [
    *"(){}[]<>\"'`;,.:=+-*/\\|&%@#$?!_1x \t\n\r\0\f\u2028\u00a0\ufeff“😀²",
    *("/*", "*/", "(*", "*)", "//", "\r\n", '"\\', "\\u", "::", ":=", "->", "0x", "1e", ""),
]
"""What a slip of the hand might type."""
