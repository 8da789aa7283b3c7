; The declarations of `util.guards`, as Abacist knows them. Bodies are left out.
(module guards AUTONOMOUS
  "Guards that depend on the time, and pairs of guards."

  (defcap AUTONOMOUS ()
    "Always fails, so the module cannot be upgraded.")

  (defun after-date:guard (date:time)
    "A guard that passes when the block time is after `date`.")

  (defun enforce-after-date:bool (date:time)
    "Fails unless the block time is after `date`.")

  (defun at-after-date:guard (date:time)
    "A guard that passes when the block time is `date` or later.")

  (defun enforce-at-after-date:bool (date:time)
    "Fails unless the block time is `date` or later.")

  (defun before-date:guard (date:time)
    "A guard that passes when the block time is before `date`.")

  (defun enforce-before-date:bool (date:time)
    "Fails unless the block time is before `date`.")

  (defun at-before-date:guard (date:time)
    "A guard that passes when the block time is `date` or earlier.")

  (defun enforce-at-before-date:bool (date:time)
    "Fails unless the block time is `date` or earlier.")

  (defun enforce-time:bool (date:time msg:string test:bool)
    "Fails unless `test` is true, with a message made of `msg` and `date`.")

  (defun chain-time:time ()
    "Gives the block time.")

  (defun guard-and:guard (a:guard b:guard)
    "A guard that passes when both guards do.")

  (defun enforce-and:bool (a:guard b:guard)
    "Fails unless both guards pass.")

  (defun guard-or:guard (a:guard b:guard)
    "A guard that passes when either guard does.")

  (defun enforce-or:bool (a:guard b:guard)
    "Fails unless one of the two guards passes.")
)
