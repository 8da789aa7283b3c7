; The declarations of `marmalade.ledger`, as Abacist knows them. Bodies are left out.
(module ledger GOVERNANCE
  "The ledger of Marmalade 1 tokens. Each token has one policy."

  (use kip.token-manifest)
  (implements kip.poly-fungible-v2)
  (use kip.poly-fungible-v2 [account-details sender-balance-change receiver-balance-change])

  (deftable ledger:{account-details}
    "The accounts, by token and name.")

  (defschema token-schema
    "A row of `tokens`."
    id:string
    manifest:object{manifest}
    precision:integer
    supply:decimal
    policy:module{kip.token-policy-v1})

  (deftable tokens:{token-schema}
    "The tokens, by id.")

  (defcap GOVERNANCE ()
    "Governs the module.")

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

  (defcap RECONCILE:bool
    (token-id:string amount:decimal sender:object{sender-balance-change} receiver:object{receiver-balance-change})
    "The event that gives both balances before and after a change."
    @event)

  (defcap ACCOUNT_GUARD:bool (id:string account:string guard:guard)
    "The event that an account's guard was set."
    @event)

  (defcap ROTATE (id:string account:string)
    "Allows one change of an account's guard."
    @managed)

  (defcap DEBIT (id:string sender:string)
    "Allows taking the token `id` from `sender`. It enforces that account's guard.")

  (defun account-guard:guard (id:string account:string)
    "Reads an account's guard for the token `id`.")

  (defcap CREDIT (id:string receiver:string)
    "Allows adding the token `id` to `receiver`.")

  (defcap UPDATE_SUPPLY ()
    "Allows changing a token's supply.")

  (defcap MINT (id:string account:string amount:decimal)
    "Allows one mint of this amount."
    @managed)

  (defcap BURN (id:string account:string amount:decimal)
    "Allows one burn of this amount."
    @managed)

  (defun ledger-guard:guard ()
    "Gives this module's guard, by which a policy can tell that the ledger is calling.")

  (defschema policy-info
    "A token's policy, with what that policy is told of the token."
    policy:module{kip.token-policy-v1}
    token:object{kip.token-policy-v1.token-info})

  (defun get-policy-info:object{policy-info} (id:string)
    "Reads a token's policy, and what that policy is told of the token.")

  (defun create-account:bool (id:string account:string guard:guard)
    "Opens an empty account for the token `id`. It fails if there is one already.")

  (defun total-supply:decimal (id:string)
    "Reads how much of a token exists.")

  (defun create-token-id:string (manifest:object{manifest})
    "Gives the `t:` name of the token that has this manifest.")

  (defun create-token:bool (id:string precision:integer manifest:object{manifest} policy:module{kip.token-policy-v1})
    "Registers a token with no supply. The manifest must be valid, and the policy must agree.")

  (defun enforce-token-reserved:bool (token-id:string manifest:object{manifest})
    "Fails if `token-id` has a reserved prefix and is not the `t:` name for this manifest.")

  (defun truncate:decimal (id:string amount:decimal)
    "Rounds an amount down to the token's decimal places.")

  (defun get-balance:decimal (id:string account:string)
    "Reads an account's balance of the token `id`. It fails if there is no such account.")

  (defun details:object{account-details} (id:string account:string)
    "Reads an account's balance and guard for the token `id`. It fails if there is no such account.")

  (defun rotate:bool (id:string account:string new-guard:guard)
    "Replaces the guard of an account. The old guard must pass.")

  (defun transfer:bool (id:string sender:string receiver:string amount:decimal)
    "Moves `amount` of the token `id` to an account that exists. It needs `TRANSFER`.")

  (defun enforce-transfer-policy (id:string sender:string receiver:string amount:decimal)
    "Asks the token's policy whether a transfer may happen.")

  (defun transfer-create:bool (id:string sender:string receiver:string receiver-guard:guard amount:decimal)
    "Moves `amount` of the token `id`, and opens the receiver's account if needed. It needs `TRANSFER`.")

  (defun mint:bool (id:string account:string guard:guard amount:decimal)
    "Makes new tokens in an account, if the token's rules agree.")

  (defun burn:bool (id:string account:string amount:decimal)
    "Destroys tokens in an account, if the token's rules agree.")

  (defun debit:object{sender-balance-change} (id:string account:string amount:decimal)
    "Takes tokens from an account. It needs `DEBIT`, which only this module can acquire.")

  (defun credit:object{receiver-balance-change} (id:string account:string guard:guard amount:decimal)
    "Adds tokens to an account, and opens it if needed. It needs `CREDIT`, which only this module can acquire.")

  (defun credit-account:object{receiver-balance-change} (id:string account:string amount:decimal)
    "Like `credit`, for an account that exists.")

  (defun update-supply:bool (id:string amount:decimal)
    "Adds `amount` to a token's supply. It needs `UPDATE_SUPPLY`.")

  (defun enforce-unit:bool (id:string amount:decimal)
    "Fails if `amount` has more decimal places than the token allows.")

  (defun precision:integer (id:string)
    "Reads the most decimal places that an amount of the token may have.")

  (defpact transfer-crosschain:bool
    (id:string sender:string receiver:string receiver-guard:guard target-chain:string amount:decimal)
    "Moves tokens to another chain. Marmalade's ledger always refuses it.")

  (defun key:string (id:string account:string)
    "Gives the key of an account's row in `ledger`.")

  (defun get-manifest:object{manifest} (id:string)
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

  (defcap SALE_PRIVATE:bool (sale-id:string)
    "In scope during the steps of this sale.")

  (defpact sale:bool (id:string seller:string amount:decimal timeout:integer)
    "Sells tokens in two steps: the seller offers, then someone buys. Rolling back withdraws the offer.")

  (defun offer:bool (id:string seller:string amount:decimal)
    "A part of `sale`: moves the tokens from the seller into the sale's account.")

  (defun withdraw:bool (id:string seller:string amount:decimal)
    "A part of `sale`: moves the tokens back to the seller.")

  (defun buy:bool (id:string seller:string buyer:string buyer-guard:guard amount:decimal sale-id:string)
    "A part of `sale`: moves the tokens to the buyer.")

  (defun sale-active:bool (timeout:integer)
    "Whether the chain is still below the block height `timeout`.")

  (defun sale-account:string ()
    "Gives the name of the account that holds the tokens of the running sale.")
)
