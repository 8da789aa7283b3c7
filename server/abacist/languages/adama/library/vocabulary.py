"""The documentation of Adama's keywords and types. The checker holds their rules."""

from collections.abc import Sequence

from abacist.semantics.table import Entry, Form, Kind, by_spelling, read_example

# Each line is the spellings, what they do, and an example, which ends with ` ==> ` and its value if it has one.
# The first spelling is the entry's name.
_Line = tuple[str, str, str]

_STATE: list[_Line] = [
    ("public", "Lets every viewer see a field.", "public int score;"),
    ("private", "Hides a field from every viewer, which is the default.", "private string secret;"),
    ("viewer_is", "Shows a field only to the principal in another field.", "viewer_is<owner> int hand;"),
    ("use_policy use", "Shows a field to the viewers whom all of these policies allow.", "use_policy<admin> int cost;"),
    ("readonly", "Forbids changes: to a field, a local or a parameter, or by a procedure.", "readonly int limit = 3;"),
    ("formula", "Declares a value that is worked out again when what it reads changes.", "formula area = w * h;"),
    ("cached once every", "Declares a formula that is kept for a time.", "cached<every 5 min> total = count();"),
    ("required", "Makes ingestion demand a field of a record.", "string email required;"),
    ("@bump", "Makes an int field count the changes to its record.", "int version @bump;"),
    ("@updated", "Makes a datetime field hold when its record last changed.", "datetime changed @updated;"),
    (
        "bubble",
        "Declares a formula that is worked out for each viewer.",
        "bubble mine = iterate cards where by == @who;",
    ),
    ("view", "Declares a value that each client sets, which is read from `@viewer`.", "view string search;"),
    ("metric", "Declares a number that the document reports to monitoring.", "metric players = seats.size();"),
    ("policy", "Declares a test of who may see or send something.", "policy admin { return @who == owner; }"),
    ("filter", "Declares a test of whether a viewer wants something.", "filter wanted { return show_all; }"),
    ("@export", "Declares a value that the document publishes outside itself.", "@export card = {title: name};"),
    ("@traffic", "Gives the host a hint about the document's traffic.", '@traffic "lobby";'),
]

_DECLARATIONS: list[_Line] = [
    ("record", "Declares a type of stored rows. Each has an int `id`.", "record Card { public int rank; }"),
    ("message", "Declares a type of plain values, such as clients send.", "message Say { string text; }"),
    ("enum", "Declares a type whose values are named.", "enum Suit { Hearts, Spades }"),
    ("@default", "Marks the value that an enum starts with.", "enum Suit { Hearts, @default Spades }"),
    ("dispatch", "Declares a method for some values of an enum.", "dispatch Suit::* worth() -> int { return 1; }"),
    ("function", "Declares a function, which sees only its parameters.", "function id(int x) -> int { return x; }"),
    ("procedure", "Declares a function that can read and change the document.", "procedure reset() { score = 0; }"),
    ("method", "Declares a procedure of a record or message, or a service's call.", "method reset() { score = 0; }"),
    ("mutable", "Lets a parameter be changed.", "procedure fill(mutable Say say) { say.text = name; }"),
    ("aborts", "Lets a procedure or method use `abort`.", "procedure check() aborts { abort; }"),
    ("viewer", "Lets a procedure or method read `@viewer`.", "procedure page() -> int viewer { return @viewer.page; }"),
    ("index", "Speeds up the `where` clauses that test a field.", "record Card { int rank; index rank; }"),
    ("require", "Hides a whole record from those whom a policy refuses.", "record Card { require admin; }"),
    ("ingested", "Runs after a message is ingested into a record.", "record Card { int n; ingested { n++; } }"),
    ("lossy", "Lets ingestion drop a field that the record lacks.", "message Say { string note lossy; }"),
    ("@silent", "Leaves a field out of its message's hash.", "message Login { string password @silent; }"),
    ("@csv", "Lets a table of this message be written as CSV.", "message Row { int n; @csv; }"),
    ("@parsed", "Runs after a message is read from JSON.", "message Say { int n; @parsed { n = n.abs(); } }"),
    ("assoc", "Declares links from the rows of one record to those of another.", "assoc<User, Team> member;"),
    ("join via from to", "Fills an assoc from a table.", "join member via seats[s] from s.user to s.team;"),
    ("template", "Declares a text with holes, between two equal tags.", "template hello : `x`Hi [[name]]`x`"),
    ("test", "Declares a test of the document.", "test starts_empty { assert score == 0; }"),
    ("@include @import", "Brings in the declarations of a file from the import folder.", "@include game/cards;"),
]

_HANDLERS: list[_Line] = [
    ("channel", "Declares a handler of messages, or a channel to fetch from.", "channel say(Say m) { last = m.text; }"),
    ("open", "Lets a channel be used without a connection.", "channel say(Say m) open { last = m.text; }"),
    ("requires", "Guards a channel or a web handler with policies.", "channel clear(Say m) requires<admin> { }"),
    ("rpc", "Declares a channel and its message at once.", "rpc add(who, int n) { score += n; }"),
    ("@construct", "Runs once, when the document is made.", "@construct { owner = @who; }"),
    ("@load", "Runs whenever the document is loaded.", "@load { loads++; }"),
    ("@connected", "Decides whether a principal may connect.", "@connected { return @who == owner; }"),
    ("@disconnected", "Runs when a connection ends.", "@disconnected { present--; }"),
    ("@delete", "Decides whether a principal may delete the document.", "@delete { return @who == owner; }"),
    ("@can_attach", "Decides whether a principal may attach an asset.", "@can_attach { return true; }"),
    ("@attached", "Runs when an asset has been attached.", "@attached (file) { photo = file; }"),
    ("@authorization", "Finds the agent and hash for a login.", "@authorization (Login m) { abort; }"),
    ("@static", "Holds the policies and settings that need no document.", "@static { create { return true; } }"),
    (
        "create invent send",
        "Decide who may make a document, or send it messages.",
        "@static { invent { return true; } }",
    ),
    ("maximum_history", "Sets how many past changes of the document are kept.", "@static { maximum_history = 100; }"),
    ("delete_on_close", "Deletes the document when it is closed.", "@static { delete_on_close = true; }"),
    (
        "frequency",
        "Lets the document update its viewers on a timer, with this many milliseconds between updates.",
        "@static { frequency = 250; }",
    ),
    (
        "temporal_resolution_ms",
        "Sets how far the real time may move, in milliseconds, before the document's clock follows.",
        "@static { temporal_resolution_ms = 1000; }",
    ),
    (
        "sweep_export_delay",
        "Sets the delay with which the host collects the `@export` values.",
        "@static { sweep_export_delay = 5000; }",
    ),
    ("@web get put options delete", "Declares a handler of HTTP requests.", '@web get /hello { return {html: "Hi"}; }'),
    ("@cron hourly daily monthly", "Declares a task that runs on a schedule.", "@cron reset daily 8:30 { score = 0; }"),
    ("service", "Declares an outside service and its calls.", "service mail { method<Letter, Receipt> post; }"),
    (
        "secured",
        "Makes a call of a service take a `secure<principal>`.",
        "service bank { method secured<Letter, Receipt> pay; }",
    ),
    ("@link", "Brings in a service that the host provides.", "@link mailer { }"),
    ("replication", "Keeps a copy of a value in a service.", "replication<search:store> copy = {title: name};"),
    ("client", "Declares an HTTP API to call.", 'client shop { endpoint "https://example.com"; }'),
    (
        "endpoint dev beta prod",
        "Gives the address of a client's API, for one stage or for all.",
        'client shop { endpoint [prod] "https://example.com"; }',
    ),
    (
        "header secret_header secret",
        "Adds a header to a client's requests. The value of a secret one is written encrypted.",
        'client shop { endpoint "https://example.com"; header accept = "text/plain"; }',
    ),
    (
        "post head",
        "Declares a call of a client: `get`, `head`, `put`, `post` or `delete`, its path, its name and its result.",
        'client shop { endpoint "https://example.com"; post "/orders" place -> Receipt; }',
    ),
]

_STATEMENTS: list[_Line] = [
    ("let var auto", "Declares a local with the type of its value.", "let name = user.name;"),
    ("if else as", "Chooses by a bool, or by whether a maybe holds a value.", "if (a / b as ratio) { mean = ratio; }"),
    ("while", "Repeats while a condition holds.", "while (score < 10) { score++; }"),
    ("do", "Runs a body, and then repeats it while a condition holds.", "do { score++; } while (score < 10);"),
    ("for", "Repeats, with a start, a condition and a step.", "for (int k = 0; k < 3; k++) { score += k; }"),
    ("foreach in", "Runs a body for each element.", "foreach (card in iterate cards) { card.rank++; }"),
    ("switch case default", "Chooses by an int, a string or an enum.", "switch (n) { case 1: break; default: break; }"),
    ("break", "Leaves the loop or the switch.", "while (true) { break; }"),
    ("continue", "Goes on to the loop's next round.", "foreach (n in numbers) { continue; }"),
    ("return", "Ends a body, with its result if it has one.", "return score * 2;"),
    ("abort", "Refuses the current message, and undoes its changes.", "if (score < 0) { abort; }"),
    ("block", "Pauses the current state, which runs again later.", "#waiting { block; }"),
    ("transition", "Sets the next state, and with `in` its delay in seconds.", "transition #next in 5;"),
    ("preempt", "Replaces the state that is waiting to run.", "preempt #finished;"),
    ("invoke", "Runs a state's body at once.", "invoke #deal;"),
    ("assert", "Records a failure unless a condition holds.", "assert score == 0;"),
    ("log", "Writes a value to the log.", 'log "dealt";'),
    ("<-", "Ingests messages into a table or a record. `as` names the new id.", "cards <- {rank: 3} as id;"),
    ("@step", "In a test, runs the state machine.", "@step;"),
    ("@forward", "In a test, moves the clock on by some seconds.", "@forward 60;"),
    ("@pump into", "In a test, queues a message on a channel.", '@pump {text: "hi"} into say;'),
    ("@send", "In a test, sends a message as a principal.", '@send say(@no_one, {text: "hi"})'),
    ("@aborts", "In a test, expects a body to abort.", "@aborts { check(); }"),
]

_QUERIES: list[_Line] = [
    ("iterate", "Lists the rows of a table.", "iterate cards"),
    ("where", "Keeps the rows that pass a test, in which their fields are names.", "iterate cards where rank > 10"),
    ("where_as", "Keeps the rows that pass a test, naming each row.", "iterate cards where_as c: c.rank > rank"),
    ("order by asc desc insensitive", "Sorts rows by their fields.", "iterate cards order by rank desc, name"),
    ("order_dyn", "Sorts rows by the fields that a string names.", 'iterate cards order_dyn "-rank,name"'),
    ("limit", "Keeps at most this many elements.", "iterate cards limit 5"),
    ("offset", "Skips this many elements.", "iterate cards offset 5"),
    ("shuffle", "Puts the elements in a random order.", "iterate cards shuffle"),
    (
        "reduce on",
        "Groups rows into a map by a field, and sums each group up with the function after `via`.",
        "iterate cards reduce on suit via @lambda group: group.size()",
    ),
    (
        "unique first last",
        "Drops repeats, or keeps one row for each value of a field.",
        "iterate cards unique first suit",
    ),
    ("rank threshold", "Sorts by a score, and drops what scores too low.", "iterate cards rank c: c.worth threshold 1"),
    ("materialize", "Keeps a query's rows, with indexes, for later queries.", "iterate cards materialize"),
    ("traverse", "Follows an assoc from each row.", "iterate users traverse member"),
]

_VALUES: list[_Line] = [
    ("true false", "The two bools.", "true ==> true"),
    ("@who", "The principal on whose behalf the code runs.", "owner = @who;"),
    ("@no_one", "The principal that is nobody.", "@no_one == @no_one ==> true"),
    ("@self", "The record or message whose method this is.", "return worth(@self);"),
    ("@viewer", "The `view` values of the current client.", "bubble query = @viewer.search;"),
    ("@context", "Where the current request comes from.", "origin = @context.origin;"),
    ("@headers", "The headers of a web request, as a map.", 'let host = @headers["host"];'),
    ("@parameters", "The query of a web request, as a dynamic.", 'let page = @parameters.i("page", 1);'),
    ("@stable", "Whether the state machine has no next state.", "assert @stable;"),
    ("@blocked", "Whether the state machine waits for a message.", "assert !@blocked;"),
    ("@nothing", "The asset that is no file.", "@nothing == @nothing ==> true"),
    ("@null", "The dynamic that is JSON's null.", "@null == @null ==> true"),
    ("@i", "The imaginary unit.", "@i * @i ==> -1.0 + 0.0 * @i"),
    ("@pi", "Half a turn, in radians.", "@pi ==> 3.141592653589793"),
    ("@e", "The base of natural logarithms.", "@e ==> 2.718281828459045"),
    ("@maybe", "A maybe that holds a value, or with a type, an empty one.", "@maybe(3).has() ==> true"),
    ("@empty", "An empty list.", "@empty<int> ==> type: list<int>"),
    ("@convert", "Makes a declared message of a record or message, or of each of many.", "@convert<Summary>(card)"),
    (
        "@pair",
        "A key with its value. An array of pairs can be ingested into a map.",
        '@pair 1 -> "a" ==> type: pair<int, string>',
    ),
    ("@lambda", "A function of one argument, for `map` and `reduce`.", "iterate cards map @lambda c: c.rank"),
    ("@vec", "A vector of two to four numbers.", "@vec[1, 2] * 2 ==> @vec[2.0, 4.0]"),
    ("@matrix", "A matrix, with `~` between its rows.", "@matrix[1, 0 ~ 0, 1] ==> type: matrix2"),
    ("@date", "A date, as year, month and day.", "@date 2024/2/29 < @date 2024/3/1 ==> true"),
    ("@time", "A time of day, as hour and minute.", "@time 9:30 < @time 17:00 ==> true"),
    ("@datetime", "A moment with its zone.", '@datetime "2024-01-31T09:30:00Z" ==> type: datetime'),
    (
        "@timespan",
        "A length of time, in `sec`, `min`, `hr`, `days` or `weeks`.",
        "@timespan 60 sec ==> @timespan 1 min",
    ),
]

_TYPES: list[_Line] = [
    ("bool", "`true` or `false`.", "bool is_open = true;"),
    ("int", "A whole number of 32 bits, which wraps around. It can be stored as a long or a double.", "int n = 5;"),
    ("long", "A whole number of 64 bits, which wraps around. It cannot be stored as a double.", "long n = 5L;"),
    ("double", "A floating-point number of 64 bits.", "double share = 0.25;"),
    ("complex", "A pair of doubles: a real part and an imaginary one.", "complex z = 1 + 2 * @i;"),
    ("string", "A text, counted in UTF-16 code units.", 'string name = "Ada";'),
    ("text", "A stored text that several people can edit at once.", "public text notes;"),
    ("principal", "Who someone is: an agent, and the authority that vouches for it.", "principal owner;"),
    ("secure", "A principal that the platform has checked.", "secure<principal> caller = @who;"),
    ("asset", "A file that is attached to the document.", "asset photo;"),
    ("dynamic", "JSON of any shape, kept as text.", "dynamic settings;"),
    ("json", "JSON of any shape, as a tree to walk.", 'json tree = Json.parsen("{}");'),
    ("label", "The name of a state.", "label next = #start;"),
    ("date", "A day of the calendar.", "date due = @date 2024/1/31;"),
    ("time", "An hour and a minute.", "time opens = @time 9:30;"),
    ("datetime", "A moment with its time zone.", "datetime joined;"),
    ("timespan", "A length of time, in seconds.", "timespan turn = @timespan 30 sec;"),
    ("vec2 vec3 vec4", "A vector of two, three or four doubles.", "vec2 place = @vec[1, 2];"),
    ("matrix2 matrix3 matrix4", "A square matrix of doubles.", "matrix2 turn = @matrix[0, -1 ~ 1, 0];"),
    ("matrixh4", "A matrix of three rows and four columns: a linear map and a translation.", "matrixh4 pose;"),
    ("maybe", "A value, or nothing. Division and indexing give one.", "maybe<double> ratio = 1 / 2;"),
    ("list", "A sequence of values, such as a query gives.", "list<Card> hand = iterate cards limit 5;"),
    ("map", "A value for each key. After a list, it applies a function to each element.", "map<string, int> scores;"),
    ("grid", "A value for each pair of coordinates.", "grid<int, bool> walls;"),
    ("pair", "A key with its value.", 'pair<int, string> entry = @pair 1 -> "a";'),
    ("tuple", "Several values, read as `.first`, `.second` and so on.", 'tuple<int, string> both = (1, "a");'),
    ("table", "The rows of a record or a message, each with an id.", "table<Card> cards;"),
    ("holder", "A stored message.", "holder<Settings> settings;"),
    ("future", "A value that a client has yet to send. `await` waits for it.", "future<Move> move = moves.fetch(who);"),
]

_BODY = "{\n\t$0\n}"
_SNIPPETS = {
    **{word: f"{word} ${{1:Name}} {_BODY}" for word in ("record", "message", "enum")},
    **{word: f"{word} ${{1:name}} {_BODY}" for word in ("policy", "filter", "test", "service", "client", "@link")},
    **{word: f"{word} ${{1:name}} = $0;" for word in ("formula", "bubble", "metric", "let", "@export")},
    **{word: f"{word} ${{1:name}}($2) {_BODY}" for word in ("procedure", "method")},
    **{word: f"{word} (${{1:condition}}) {_BODY}" for word in ("if", "while")},
    **{word: f"{word} {_BODY}" for word in ("@construct", "@load", "@connected", "@disconnected", "@delete")},
    **{word: f"{word} {_BODY}" for word in ("@can_attach", "@static", "ingested", "@parsed", "@aborts")},
    "function": f"function ${{1:name}}($2) -> ${{3:int}} {_BODY}",
    "channel": f"channel ${{1:name}}(${{2:Message}} ${{3:m}}) {_BODY}",
    "rpc": f"rpc ${{1:name}}(who$2) {_BODY}",
    "dispatch": f"dispatch ${{1:Enum}}::${{2:*}} ${{3:name}}($4) {_BODY}",
    "view": "view ${1:string} ${2:name};",
    "assoc": "assoc<${1:From}, ${2:To}> ${3:name};",
    "@include": "@include ${1:path};",
    "@attached": f"@attached (${{1:file}}) {_BODY}",
    "@authorization": f"@authorization (${{1:Message}} ${{2:m}}) {_BODY}",
    "@web": f"@web ${{1:get}} /${{2:path}} {_BODY}",
    "@cron": f"@cron ${{1:name}} daily ${{2:8:00}} {_BODY}",
    "do": f"do {_BODY} while (${{1:condition}});",
    "for": f"for (int ${{1:k}} = 0; ${{1:k}} < ${{2:count}}; ${{1:k}}++) {_BODY}",
    "foreach": f"foreach (${{1:item}} in ${{2:items}}) {_BODY}",
    "switch": "switch (${1:value}) {\n\tcase ${2:first}:\n\t\t$0\n}",
    "@lambda": "@lambda ${1:x}: $0",
}


# The entry that explains a word in a kind of node where it has another meaning than usual.
_TOPICS = {
    **dict.fromkeys((("client_method", verb) for verb in ("get", "put", "delete")), "post"),
    ("formula", "auto"): "formula",
    ("ingest", "as"): "<-",
    ("transition", "in"): "transition",
    ("reduce", "via"): "reduce",
    ("do", "while"): "do",
    ("unique_marker", "unique"): "message",
    ("setting", "readonly"): "@static",
}


def keyword_topic(word: str, constructs: Sequence[str]) -> str:
    """`constructs` are the kinds of the nodes around the word, innermost first."""
    return _TOPICS.get((constructs[0], word), word) if constructs else word


def _entries(kind: Kind, group: str, lines: list[_Line]) -> list[Entry]:
    entries = []
    for spellings, summary, example in lines:
        name, *aliases = spellings.split()
        is_word = name[-1].isalnum()
        entry = Entry(
            name,
            kind if is_word else Kind.OPERATOR,
            Form.WORD,
            summary,
            examples=(read_example(example),),
            aliases=tuple(aliases),
            group=group,
            snippet=_SNIPPETS.get(name, ""),
        )
        entries.append(entry)
    return entries


FORM_ENTRIES = (
    *_entries(Kind.KEYWORD, "State and privacy", _STATE),
    *_entries(Kind.KEYWORD, "Declarations", _DECLARATIONS),
    *_entries(Kind.KEYWORD, "Handlers and services", _HANDLERS),
    *_entries(Kind.KEYWORD, "Statements", _STATEMENTS),
    *_entries(Kind.KEYWORD, "Queries", _QUERIES),
    *_entries(Kind.KEYWORD, "Values", _VALUES),
    *_entries(Kind.TYPE, "Types", _TYPES),
)
FORMS = by_spelling(FORM_ENTRIES)
