; The declarations of `free.util-time`, as Abacist knows them. Bodies are left out.
(module util-time GOV
  "Functions on times. The present is the block time."

  (defconst VERSION:string "0.8"
    "The version of the library.")

  (defcap GOV ()
    "Governs the module.")

  (defconst EPOCH:time (time "1970-01-01T00:00:00Z")
    "The start of 1970.")

  (defconst GENESIS:time (time "2019-10-30T00:01:00Z")
    "The time at which the Kadena chains began.")

  (defconst BLOCK-TIME:decimal 30.0
    "The usual number of seconds between two blocks.")

  (defun epoch:time ()
    "Gives the start of 1970.")

  (defun genesis:time ()
    "Gives the time at which the Kadena chains began.")

  (defun now:time ()
    "Gives the block time.")

  (defun tomorrow:time ()
    "Gives the time 24 hours from now.")

  (defun yesterday:time ()
    "Gives the time 24 hours ago.")

  (defun from-now:time (delta:decimal)
    "Gives the time `delta` seconds from now.")

  (defun today:string ()
    "Gives the present date, as year-month-day.")

  (defun to-timestamp:decimal (in:time)
    "Gives the seconds from the start of 1970 to a time.")

  (defconst TIMESTAMP-LIMIT:decimal 3155695200000.0
    "The most seconds, before or after 1970, that `from-timestamp` takes.")

  (defun from-timestamp:time (timestamp:decimal)
    "Gives the time this many seconds after the start of 1970.")

  (defun earliest:time (time1:time time2:time)
    "Gives the earlier of two times.")

  (defun latest:time (time1:time time2:time)
    "Gives the later of two times.")

  (defun time-between:bool (time1:time time2:time in:time)
    "Whether `in` lies between two times, which may come in either order. Both ends count.")

  (defun is-past:bool (in:time)
    "Whether a time is before now.")

  (defun is-future:bool (in:time)
    "Whether a time is after now.")

  (defun is-today:bool (in:time)
    "Whether a time falls on the present date.")

  (defun est-height-at-time:integer (target-time:time)
    "Estimates the block height at a time.")

  (defun est-time-at-height:time (target-block:integer)
    "Estimates the time of a block height.")

  (defun diff-time-minutes:decimal (time1:time time2:time)
    "Gives `time1` minus `time2`, in minutes.")

  (defun diff-time-hours:decimal (time1:time time2:time)
    "Gives `time1` minus `time2`, in hours.")

  (defun diff-time-days:decimal (time1:time time2:time)
    "Gives `time1` minus `time2`, in days.")
)
