; The declarations of `util.fungible-util`, as Abacist knows them. Bodies are left out.
(module fungible-util GOVERNANCE
  "Checks of amounts and accounts, for modules that keep a token."

  (implements kip.account-protocols-v1)

  (defcap GOVERNANCE ()
    "Governs the module.")

  (defun enforce-valid-amount (precision:integer amount:decimal)
    "Fails unless `amount` is above zero and has at most `precision` decimal places.")

  (defun enforce-valid-account (account:string)
    "Fails if the name has fewer than 3 characters.")

  (defun enforce-precision (precision:integer amount:decimal)
    "Fails if `amount` has more than `precision` decimal places.")

  (defun enforce-valid-transfer (sender:string receiver:string precision:integer amount:decimal)
    "Checks both names and the amount, and that the names differ.")

  (defun check-reserved:string (account:string)
    "Gives the letter of a prefix such as `k:`, or an empty string if the name has none.")

  (defun enforce-reserved:bool (account:string guard:guard)
    "Fails if `account` has a prefix such as `k:`, and is not the principal of `guard`.")
)
