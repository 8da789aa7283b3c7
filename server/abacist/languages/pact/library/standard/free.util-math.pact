; The declarations of `free.util-math`, as Abacist knows them. Bodies are left out.
(module util-math GOV
  "Functions on numbers."

  (defconst VERSION:string "0.8"
    "The version of the library.")

  (defcap GOV ()
    "Governs the module.")

  (defconst PI:decimal 3.141592653589793
    "The ratio of a circle's circumference to its diameter, to 15 places.")

  (defconst E:decimal 2.718281828459045
    "The base of the natural logarithm, to 15 places.")

  (defconst GOLDEN-RATIO:decimal (/ (+ 1.0 (sqrt 5.0)) 2.0)
    "Half of one plus the square root of 5.")

  (defun min:decimal (x:decimal y:decimal)
    "Gives the smaller of two decimals.")

  (defun min3:decimal (x:decimal y:decimal z:decimal)
    "Gives the smallest of three decimals.")

  (defun min4:decimal (x:decimal y:decimal z:decimal zz:decimal)
    "Gives the smallest of four decimals.")

  (defun min-list:decimal (x:[decimal])
    "Gives the smallest item. It fails on an empty list.")

  (defun amin:integer (in:[decimal])
    "Gives the position of the smallest item. It fails on an empty list.")

  (defun max:decimal (x:decimal y:decimal)
    "Gives the larger of two decimals.")

  (defun max3:decimal (x:decimal y:decimal z:decimal)
    "Gives the largest of three decimals.")

  (defun max4:decimal (x:decimal y:decimal z:decimal zz:decimal)
    "Gives the largest of four decimals.")

  (defun max-list:decimal (x:[decimal])
    "Gives the largest item. It fails on an empty list.")

  (defun amax:integer (in:[decimal])
    "Gives the position of the largest item. It fails on an empty list.")

  (defun clamp:decimal (low-limit:decimal up-limit:decimal x:decimal)
    "Gives `x`, or the limit that it is beyond.")

  (defun sum3:decimal (x:decimal y:decimal z:decimal)
    "Adds three decimals.")

  (defun sum4:decimal (x:decimal y:decimal z:decimal zz:decimal)
    "Adds four decimals.")

  (defun sum:decimal (x:[decimal])
    "Adds all items. An empty list gives 0.0.")

  (defun prod3:decimal (x:decimal y:decimal z:decimal)
    "Multiplies three decimals.")

  (defun prod4:decimal (x:decimal y:decimal z:decimal zz:decimal)
    "Multiplies four decimals.")

  (defun prod:decimal (x:[decimal])
    "Multiplies all items. An empty list gives 1.0.")

  (defun square:decimal (x:decimal)
    "Multiplies a decimal by itself.")

  (defun safe-/ (x:decimal y:decimal default:decimal)
    "Divides `x` by `y`, or gives `default` if `y` is zero.")

  (defun avg:decimal (x:[decimal])
    "Gives the mean of the items. It fails on an empty list.")

  (defun sizeof:integer (x:integer)
    "Gives the number of bytes that an integer needs. It fails below zero.")

  (defun ++:integer (x:integer)
    "Adds 1.")

  (defun --:integer (x:integer)
    "Subtracts 1.")

  (defun is-even:bool (x:integer)
    "Whether 2 divides the integer.")

  (defun is-odd:bool (x:integer)
    "Whether 2 does not divide the integer.")

  (defun med:decimal (x:[decimal])
    "Gives the median. With an even number of items, that is the lower of the middle two.")

  (defun med*:decimal (x:[decimal])
    "Gives the median. With an even number of items, that is the mean of the middle two.")

  (defun between:bool (a:decimal b:decimal x:decimal)
    "Whether `x` is at least `a` and at most `b`.")

  (defun sign:decimal (x:decimal)
    "Gives -1.0, 0.0 or 1.0, as `x` is below, at or above zero.")

  (defun gcd:integer (a:integer b:integer)
    "Gives the greatest common divisor.")

  (defun lcm:integer (a:integer b:integer)
    "Gives the least common multiple. It fails if either integer is zero.")

  (defun pow10:decimal (x:integer)
    "Gives 10 to the power `x`, rounded to 12 places.")

  (defun xEy (x:decimal y:integer)
    "Gives `x` times 10 to the power `y`, rounded to 12 places.")

  (defun dec*:decimal (x)
    "Turns an integer into a decimal, and leaves a decimal as it is.")

  (defun log10:decimal (x)
    "Gives the logarithm to base 10, rounded to 12 places.")

  (defun safe-log (x y default)
    "Gives the logarithm of `y` to base `x`, or `default` unless `y` is above zero.")

  (defun safe-ln (x:decimal default:decimal)
    "Gives the natural logarithm, or `default` unless `x` is above zero.")

  (defun safe-log10:decimal (x default:decimal)
    "Gives the logarithm to base 10, or `default` unless `x` is above zero.")
)
