; The declarations of `free.util-fungible`, as Abacist knows them. Bodies are left out.
(module util-fungible GOV
  "Checks of amounts, accounts and chains, for modules that keep a token."

  (defconst VERSION:string "0.8"
    "The version of the library.")

  (defcap GOV ()
    "Governs the module.")

  (defconst STD_CHARSET:integer CHARSET_LATIN1
    "The characters that an account's name may have: Latin-1.")

  (defconst STD_MINIMUM_ACCOUNT_LENGTH:integer 3
    "The length of the shortest name for an account.")

  (defconst STD_MAXIMUM_ACCOUNT_LENGTH:integer 256
    "The length of the longest name for an account.")

  (defconst VALID_CHAIN_IDS:[string]
    ["0" "1" "2" "3" "4" "5" "6" "7" "8" "9" "10" "11" "12" "13" "14" "15" "16" "17" "18" "19"]
    "The chains that a transfer can go to.")

  (defun enforce-precision:bool (precision:integer amount:decimal)
    "Fails if `amount` has more than `precision` decimal places.")

  (defun enforce-valid-amount:bool (precision:integer amount:decimal)
    "Fails unless `amount` is above zero and has at most `precision` decimal places.")

  (defun enforce-valid-account:bool (account:string)
    "Fails unless the name has 3 to 256 characters, all of Latin-1.")

  (defun enforce-valid-transfer:bool (sender:string receiver:string precision:integer amount:decimal)
    "Checks both names and the amount, and that the names differ.")

  (defun enforce-valid-transfer-xchain:bool (sender:string receiver:string precision:integer amount:decimal)
    "Checks both names and the amount. The names may be the same.")

  (defun enforce-reserved:bool (account:string guard:guard)
    "Fails if `account` is a principal that `guard` does not match.")

  (defun enforce-reserved*:bool (account:string guard:guard)
    "Fails unless `account` is the principal of `guard`.")

  (defun enforce-valid-chain-id:bool (target-chain-id:string)
    "Fails unless this names one of the 20 chains.")

  (defun enforce-not-same-chain:bool (target-chain-id:string)
    "Fails if this names the current chain.")

  (defschema fungible-xchain-sch
    "What the first step of a transfer between chains hands to the second."
    receiver:string
    receiver-guard:guard
    amount:decimal
    source-chain:string)
)
