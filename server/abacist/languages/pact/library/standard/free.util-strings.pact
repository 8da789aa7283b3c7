; The declarations of `free.util-strings`, as Abacist knows them. Bodies are left out.
(module util-strings GOV
  "Functions on strings."

  (defconst VERSION:string "0.8.1"
    "The version of the library.")

  (defcap GOV ()
    "Governs the module.")

  (defconst ASCII-TABLE
    {" ": 32, "!": 33, "\"": 34, "#": 35, "$": 36, "%": 37, "&": 38, "'": 39, "(": 40, ")": 41,
     "*": 42, "+": 43, ",": 44, "-": 45, ".": 46, "/": 47, "0": 48, "1": 49, "2": 50, "3": 51,
     "4": 52, "5": 53, "6": 54, "7": 55, "8": 56, "9": 57, ":": 58, ";": 59, "<": 60, "=": 61,
     ">": 62, "?": 63, "@": 64, "A": 65, "B": 66, "C": 67, "D": 68, "E": 69, "F": 70, "G": 71,
     "H": 72, "I": 73, "J": 74, "K": 75, "L": 76, "M": 77, "N": 78, "O": 79, "P": 80, "Q": 81,
     "R": 82, "S": 83, "T": 84, "U": 85, "V": 86, "W": 87, "X": 88, "Y": 89, "Z": 90, "[": 91,
     "\\": 92, "]": 93, "^": 94, "_": 95, "`": 96, "a": 97, "b": 98, "c": 99, "d": 100, "e": 101,
     "f": 102, "g": 103, "h": 104, "i": 105, "j": 106, "k": 107, "l": 108, "m": 109, "n": 110, "o": 111,
     "p": 112, "q": 113, "r": 114, "s": 115, "t": 116, "u": 117, "v": 118, "w": 119, "x": 120, "y": 121,
     "z": 122, "{": 123, "|": 124, "}": 125, "~": 126}
    "The code of each printable ASCII character.")

  (defconst ASCII-TABLE-REVERSE:[string]
    ["" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     " " "!" "\"" "#" "$" "%" "&" "'" "(" ")" "*" "+" "," "-" "." "/"
     "0" "1" "2" "3" "4" "5" "6" "7" "8" "9" ":" ";" "<" "=" ">" "?"
     "@" "A" "B" "C" "D" "E" "F" "G" "H" "I" "J" "K" "L" "M" "N" "O"
     "P" "Q" "R" "S" "T" "U" "V" "W" "X" "Y" "Z" "[" "\\" "]" "^" "_"
     "`" "a" "b" "c" "d" "e" "f" "g" "h" "i" "j" "k" "l" "m" "n" "o"
     "p" "q" "r" "s" "t" "u" "v" "w" "x" "y" "z" "{" "|" "}" "~" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""
     "" "" "" "" "" "" "" "" "" "" "" "" "" "" ""]
    "The character for each ASCII code, or an empty string if it cannot be printed.")

  (defun to-string:string (x)
    "Writes any value as text.")

  (defun decode-ascii:[integer] (in:string)
    "Gives the ASCII code of each character.")

  (defun str-to-ascii-int:integer (in:string)
    "Packs a string into one integer, a byte for each character.")

  (defun encode-ascii:string (in-list:[integer])
    "Builds a string from ASCII codes.")

  (defun ascii-int-to-str:string (in:integer)
    "Unpacks an integer into a string, a character for each byte.")

  (defun is-digit:bool (in:string)
    "Whether every character is a digit.")

  (defun is-alpha:bool (in:string)
    "Whether every character is an ASCII letter.")

  (defun is-hex-digit:bool (in:string)
    "Whether every character is a hexadecimal digit.")

  (defun contains-chars:bool (values:string in:string)
    "Whether `in` has any of the characters of `values`.")

  (defun replace-char:string (in:string old-char:string new-char:string)
    "Puts `new-char` in the place of every `old-char`.")

  (defun upper:string (in:string)
    "Turns ASCII letters into capitals.")

  (defun lower:string (in:string)
    "Turns ASCII capitals into small letters.")

  (defun char-at:string (idx:integer in:string)
    "Gives the character at a position, counted from 0.")

  (defun slice (low-idx:integer high-idx:integer in:string)
    "Gives the characters from `low-idx` up to, but without, `high-idx`. It fails if that is empty or out of \
    \range.")

  (defun join:string (separator:string in:[string])
    "Joins strings, with `separator` between them.")

  (defun split:[string] (separator:string in:string)
    "Cuts a string at each `separator`, which is one character.")

  (defun split-chunks:[string] (chunk-size:integer in:string)
    "Cuts a string into pieces of this length. The last may be shorter.")

  (defun starts-with:bool (in:string to-match:string)
    "Whether `in` starts with `to-match`.")

  (defun starts-with* (to-match:string in:string)
    "`starts-with`, with its arguments in the other order.")

  (defun ends-with:bool (in:string to-match:string)
    "Whether `in` ends with `to-match`.")

  (defun ends-with* (to-match:string in:string)
    "`ends-with`, with its arguments in the other order.")

  (defun --count-to-strip:integer (to-remove:string in:[string])
    "A helper of `left-strip` and `right-strip`.")

  (defun left-strip:string (to-remove:string in:string)
    "Removes every `to-remove` from the start.")

  (defun right-strip:string (to-remove:string in:string)
    "Removes every `to-remove` from the end.")

  (defun strip:string (to-remove:string in:string)
    "Removes every `to-remove` from both ends.")

  (defun decimal-to-str (x:decimal precision:integer)
    "Rounds a decimal to this many places, and writes it as text.")

  (defun str-to-decimal:decimal (in:string)
    "Reads a decimal from text.")
)
