(module vault GOVERN
  (defcap GOVERN () (enforce-keyset "keeper"))
  (defschema account balance:integer guard:guard)
  (deftable accounts:{account})

  (defcap OWNER (name:string) (enforce-guard (at "guard" (read accounts name))))
  (defcap PAY (from:string to:string amount:integer)
    @managed amount spend
    (compose-capability (OWNER from)))
  (defcap OPENED (name:string) @event true)
  (defun spend:integer (left:integer asked:integer)
    (enforce (<= asked left) "over the allowance")
    (- left asked))

  (defun open (name:string guard:guard)
    (with-capability (OPENED name) (insert accounts name {"balance": 10, "guard": guard})))
  (defun balance:integer (name:string) (with-read accounts name {"balance" := held} held))
  (defun debit (name:string amount:integer)
    (require-capability (OWNER name))
    (update accounts name {"balance": (- (balance name) amount)}))
  (defun pay (from:string to:string amount:integer)
    (with-capability (PAY from to amount)
      (debit from amount)
      (update accounts to {"balance": (+ (balance to) amount)}))))

(create-table accounts)
