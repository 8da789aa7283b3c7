; The declarations of `kip.poly-fungible-v2`, as Abacist knows them.
(interface poly-fungible-v2
  "A ledger of many tokens, as Marmalade 1 has it. Each token has an `id`."

  (defschema account-details
    @doc "The balance and guard of one account for one token."
    @model [
      (invariant (!= id ""))
      (invariant (!= account ""))
      (invariant (>= balance 0.0))
    ]
    id:string
    account:string
    balance:decimal
    guard:guard)

  (defschema sender-balance-change
    "The sender's balance before and after a change."
    account:string
    previous:decimal
    current:decimal)

  (defschema receiver-balance-change
    "The receiver's balance before and after a change."
    account:string
    previous:decimal
    current:decimal)

  (defcap TRANSFER:bool (id:string sender:string receiver:string amount:decimal)
    "Allows transfers of the token `id` from `sender` to `receiver`, up to `amount` in all."
    @managed amount TRANSFER-mgr)

  (defcap XTRANSFER:bool (id:string sender:string receiver:string target-chain:string amount:decimal)
    "Allows a transfer to another chain. Marmalade's ledger always refuses it."
    @managed amount TRANSFER-mgr)

  (defun TRANSFER-mgr:decimal (managed:decimal requested:decimal)
    "Gives what is left of the allowance `managed` after a transfer of `requested`. It fails if that is below \
    \zero.")

  (defcap SUPPLY:bool (id:string supply:decimal)
    "The event that a token's supply has changed."
    @event)

  (defcap TOKEN:bool (id:string precision:integer supply:decimal policy:module{kip.token-policy-v1})
    "The event that a token was registered."
    @event)

  (defcap ACCOUNT_GUARD:bool (id:string account:string guard:guard)
    "The event that an account's guard was set."
    @event)

  (defcap RECONCILE:bool
    (token-id:string amount:decimal sender:object{sender-balance-change} receiver:object{receiver-balance-change})
    "The event that gives both balances before and after a change."
    @event)

  (defun precision:integer (id:string)
    "Reads the most decimal places that an amount of the token may have.")

  (defun enforce-unit:bool (id:string amount:decimal)
    "Fails if `amount` has more decimal places than the token allows.")

  (defun create-account:bool (id:string account:string guard:guard)
    @doc "Opens an empty account for the token `id`. It fails if there is one already."
    @model [
      (property (!= id ""))
      (property (!= account ""))
    ])

  (defun get-balance:decimal (id:string account:string)
    "Reads an account's balance of the token `id`. It fails if there is no such account.")

  (defun details:object{account-details} (id:string account:string)
    "Reads an account's balance and guard for the token `id`. It fails if there is no such account.")

  (defun rotate:bool (id:string account:string new-guard:guard)
    @doc "Replaces the guard of an account. The old guard must pass."
    @model [
      (property (!= id ""))
      (property (!= account ""))
    ])

  (defun transfer:bool (id:string sender:string receiver:string amount:decimal)
    @doc "Moves `amount` of the token `id` to an account that exists. It needs `TRANSFER`."
    @model [
      (property (> amount 0.0))
      (property (!= id ""))
      (property (!= sender ""))
      (property (!= receiver ""))
      (property (!= sender receiver))
    ])

  (defun transfer-create:bool (id:string sender:string receiver:string receiver-guard:guard amount:decimal)
    @doc "Moves `amount` of the token `id`, and opens the receiver's account if needed. It needs `TRANSFER`."
    @model [
      (property (> amount 0.0))
      (property (!= id ""))
      (property (!= sender ""))
      (property (!= receiver ""))
      (property (!= sender receiver))
    ])

  (defpact transfer-crosschain:bool
    (id:string sender:string receiver:string receiver-guard:guard target-chain:string amount:decimal)
    @doc "Moves tokens to another chain. Marmalade's ledger always refuses it."
    @model [
      (property (> amount 0.0))
      (property (!= id ""))
      (property (!= sender ""))
      (property (!= receiver ""))
      (property (!= target-chain ""))
    ])

  (defun total-supply:decimal (id:string)
    "Reads how much of a token exists.")

  (defun get-manifest:object{kip.token-manifest.manifest} (id:string)
    "Reads a token's manifest.")

  (defcap SALE:bool (id:string seller:string amount:decimal timeout:integer sale-id:string)
    "Starts a sale, and is its event."
    @event)

  (defcap OFFER:bool (id:string seller:string amount:decimal timeout:integer)
    "Allows moving the seller's tokens into the sale's account."
    @managed)

  (defcap WITHDRAW:bool (id:string seller:string amount:decimal timeout:integer sale-id:string)
    "Allows moving the tokens of a sale back to the seller."
    @event)

  (defcap BUY:bool (id:string seller:string buyer:string amount:decimal timeout:integer sale-id:string)
    "Allows moving the tokens of a sale to the buyer."
    @managed)

  (defpact sale:bool (id:string seller:string amount:decimal timeout:integer)
    "Sells tokens in two steps: the seller offers, then someone buys. Rolling back withdraws the offer.")
)
