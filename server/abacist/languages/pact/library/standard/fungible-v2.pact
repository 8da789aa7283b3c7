; The declarations of `fungible-v2`, as Abacist knows them.
(interface fungible-v2
  "What a token must offer so that wallets and exchanges can hold and move it."

  (defschema account-details
    "An account's name, balance and guard."
    account:string
    balance:decimal
    guard:guard)

  (defcap TRANSFER:bool (sender:string receiver:string amount:decimal)
    "Allows transfers from `sender` to `receiver`, up to `amount` in all. The sender signs for it."
    @managed amount TRANSFER-mgr)

  (defun TRANSFER-mgr:decimal (managed:decimal requested:decimal)
    "Gives what is left of the allowance `managed` after a transfer of `requested`. It fails if that is below \
    \zero.")

  (defun transfer:string (sender:string receiver:string amount:decimal)
    @doc "Moves `amount` from `sender` to another account that exists. The amount must be above zero, and \
         \`TRANSFER` must be signed for or installed."
    @model [
      (property (> amount 0.0))
      (property (!= sender ""))
      (property (!= receiver ""))
      (property (!= sender receiver))
    ])

  (defun transfer-create:string (sender:string receiver:string receiver-guard:guard amount:decimal)
    @doc "Like `transfer`, but it opens the receiver's account if there is none. If there is one, \
         \`receiver-guard` must be its guard."
    @model [
      (property (> amount 0.0))
      (property (!= sender ""))
      (property (!= receiver ""))
      (property (!= sender receiver))
    ])

  (defpact transfer-crosschain:string
    (sender:string receiver:string receiver-guard:guard target-chain:string amount:decimal)
    @doc "Moves `amount` to another chain in two steps: the first takes it from `sender` here, and the second \
         \gives it to `receiver` on `target-chain`."
    @model [
      (property (> amount 0.0))
      (property (!= sender ""))
      (property (!= receiver ""))
      (property (!= sender receiver))
      (property (!= target-chain ""))
    ])

  (defun get-balance:decimal (account:string)
    "Reads an account's balance. It fails if there is no such account.")

  (defun details:object{account-details} (account:string)
    "Reads an account's name, balance and guard. It fails if there is no such account.")

  (defun precision:integer ()
    "Gives the most decimal places that an amount may have.")

  (defun enforce-unit:bool (amount:decimal)
    "Fails if `amount` has more decimal places than `precision` allows.")

  (defun create-account:string (account:string guard:guard)
    "Opens an empty account under `guard`. It fails if the name is taken.")

  (defun rotate:string (account:string new-guard:guard)
    "Replaces the guard of an account. The old guard must pass.")
)
