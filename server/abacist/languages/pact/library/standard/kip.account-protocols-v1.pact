; The declarations of `kip.account-protocols-v1`, as Abacist knows them.
(interface account-protocols-v1
  "The rule that ties reserved account names to their guards."

  (defconst SINGLE_KEY:string "k:"
    "The start of the name of an account that one key guards.")

  (defun enforce-reserved:bool (account:string guard:guard)
    "Fails if `account` has a prefix such as `k:`, and is not the principal of `guard`.")
)
