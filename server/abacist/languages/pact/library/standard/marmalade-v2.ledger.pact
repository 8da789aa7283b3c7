; The declarations of `marmalade-v2.ledger`, as Abacist knows them. Bodies are left out.
(module ledger GOVERNANCE
  "The ledger of Marmalade 2 tokens. Each token has a list of policies."

  (implements marmalade-v2.ledger-v2)
  (implements kip.poly-fungible-v3)
  (use kip.poly-fungible-v3 [account-details sender-balance-change receiver-balance-change])
  (use kip.token-policy-v2 [token-info])

  (defconst VERSION:integer 1
    "The version that is recorded for new tokens.")

  (deftable ledger:{account-details}
    "The accounts, by token and name.")

  (defschema token-schema
    "A row of `tokens`."
    id:string
    uri:string
    precision:integer
    supply:decimal
    policies:[module{kip.token-policy-v2}])

  (defschema token-details
    "The facts from which a token's name is made."
    uri:string
    precision:integer
    policies:[module{kip.token-policy-v2}])

  (defschema version
    "A row of `versions`."
    version:integer)

  (deftable tokens:{token-schema}
    "The tokens, by id.")

  (deftable versions:{version}
    "The version of the ledger that made each token.")

  (defconst ADMIN-KS:string "marmalade-v2.marmalade-contract-admin"
    "The name of the administrators' keyset.")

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

  (defcap CREATE-TOKEN:bool (id:string creation-guard:guard)
    "Allows registering a token. It enforces `creation-guard`.")

  (defcap TOKEN:bool
    (id:string precision:integer policies:[module{kip.token-policy-v2}] uri:string creation-guard:guard)
    "The event that a token was registered."
    @event)

  (defcap RECONCILE:bool
    (token-id:string amount:decimal sender:object{sender-balance-change} receiver:object{receiver-balance-change})
    "The event that gives both balances before and after a change."
    @event)

  (defcap ACCOUNT_GUARD:bool (id:string account:string guard:guard)
    "The event that an account's guard was set."
    @event)

  (defcap INIT-CALL:bool (id:string precision:integer uri:string)
    "In scope while the ledger asks the policies about a new token.")

  (defcap TRANSFER-CALL:bool (id:string sender:string receiver:string amount:decimal)
    "In scope while the ledger asks the policies about a transfer.")

  (defcap MINT-CALL:bool (id:string account:string amount:decimal)
    "In scope while the ledger asks the policies about a mint.")

  (defcap BURN-CALL:bool (id:string account:string amount:decimal)
    "In scope while the ledger asks the policies about a burn.")

  (defcap UPDATE-URI-CALL:bool (id:string new-uri:string)
    "In scope while the ledger asks the policies about a new URI.")

  (defcap OFFER-CALL:bool (id:string seller:string amount:decimal timeout:integer sale-id:string)
    "In scope while the ledger asks the policies about an offer.")

  (defcap WITHDRAW-CALL:bool (id:string seller:string amount:decimal timeout:integer sale-id:string)
    "In scope while the ledger asks the policies about withdrawing an offer.")

  (defcap BUY-CALL:bool (id:string seller:string buyer:string amount:decimal sale-id:string)
    "In scope while the ledger asks the policies about a purchase.")

  (defcap DEBIT (id:string sender:string)
    "Allows taking the token `id` from `sender`. It enforces that account's guard.")

  (defcap CREDIT (id:string receiver:string)
    "Allows adding the token `id` to `receiver`.")

  (defcap UPDATE_SUPPLY ()
    "Allows changing a token's supply.")

  (defcap MINT:bool (id:string account:string amount:decimal)
    "Allows one mint of this amount."
    @managed)

  (defcap BURN (id:string account:string amount:decimal)
    "Allows one burn of this amount."
    @managed)

  (defcap UPDATE-URI:bool (token-id:string new-uri:string)
    "Allows one change of a token's URI."
    @managed)

  (defun create-token:bool
    (id:string precision:integer uri:string policies:[module{kip.token-policy-v2}] creation-guard:guard)
    "Registers a token with no supply. `id` must come from `create-token-id`, and all policies must agree.")

  (defun mint:bool (id:string account:string guard:guard amount:decimal)
    "Makes new tokens in an account, if the token's rules agree.")

  (defun burn:bool (id:string account:string amount:decimal)
    "Destroys tokens in an account, if the token's rules agree.")

  (defun transfer:bool (id:string sender:string receiver:string amount:decimal)
    "Moves `amount` of the token `id` to an account that exists. It needs `TRANSFER`.")

  (defun transfer-create:bool (id:string sender:string receiver:string receiver-guard:guard amount:decimal)
    "Moves `amount` of the token `id`, and opens the receiver's account if needed. It needs `TRANSFER`.")

  (defun update-uri:bool (id:string new-uri:string)
    "Changes a token's URI, if its policies agree.")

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

  (defpact transfer-crosschain:bool
    (id:string sender:string receiver:string receiver-guard:guard target-chain:string amount:decimal)
    "Moves tokens to another chain. Marmalade's ledger always refuses it.")

  (defun account-guard:guard (id:string account:string)
    "Reads an account's guard for the token `id`.")

  (defun get-token-info:object{kip.token-policy-v2.token-info} (id:string)
    "Reads what policies are told of a token.")

  (defun create-account:bool (id:string account:string guard:guard)
    "Opens an empty account for the token `id`. It fails if there is one already.")

  (defun create-token-id:string (token-details:object{token-details} creation-guard:guard)
    "Gives the `t:` name of a token, from its details, this chain and its creator's guard.")

  (defun check-reserved:string (token-id:string)
    "Gives the letter of a prefix such as `k:`, or an empty string if the name has none.")

  (defun enforce-token-reserved:bool (token-id:string token-details:object{token-details} creation-guard:guard)
    "Fails unless `token-id` is the name that `create-token-id` gives.")

  (defun enforce-uri-reserved:bool (uri:string)
    "Fails if the URI starts with `marmalade:`.")

  (defun truncate:decimal (id:string amount:decimal)
    "Rounds an amount down to the token's decimal places.")

  (defun key:string (id:string account:string)
    "Gives the key of an account's row in `ledger`.")

  (defun get-balance:decimal (id:string account:string)
    "Reads an account's balance of the token `id`. It fails if there is no such account.")

  (defun details:object{account-details} (id:string account:string)
    "Reads an account's balance and guard for the token `id`. It fails if there is no such account.")

  (defun total-supply:decimal (id:string)
    "Reads how much of a token exists.")

  (defun precision:integer (id:string)
    "Reads the most decimal places that an amount of the token may have.")

  (defun get-uri:string (id:string)
    "Reads a token's URI.")

  (defun get-version:integer (id:string)
    "Reads the version of the ledger that made a token.")

  (defcap SALE:bool (id:string seller:string amount:decimal timeout:integer sale-id:string)
    "Starts a sale, and is its event."
    @event)

  (defcap OFFER:bool (id:string seller:string amount:decimal timeout:integer)
    "Allows moving the seller's tokens into the sale's account."
    @managed)

  (defcap WITHDRAW:bool (id:string seller:string amount:decimal timeout:integer sale-id:string)
    "Allows moving the tokens of a sale back to the seller."
    @managed)

  (defcap BUY:bool (id:string seller:string buyer:string amount:decimal sale-id:string)
    "Allows moving the tokens of a sale to the buyer."
    @managed)

  (defcap SALE_PRIVATE:bool (sale-id:string)
    "In scope during the steps of this sale.")

  (defpact sale:string (id:string seller:string amount:decimal timeout:integer)
    "Sells tokens in two steps: the seller offers, then someone buys. Rolling back withdraws the offer.")

  (defun offer:bool (id:string seller:string amount:decimal)
    "A part of `sale`: moves the tokens from the seller into the sale's account.")

  (defun withdraw:bool (id:string seller:string amount:decimal)
    "A part of `sale`: moves the tokens back to the seller.")

  (defun buy:bool (id:string seller:string buyer:string buyer-guard:guard amount:decimal)
    "A part of `sale`: moves the tokens to the buyer.")

  (defun sale-active:bool (timeout:integer)
    "Whether an offer is still open. `timeout` is in seconds since 1970, and 0 means no end.")

  (defun sale-account:string ()
    "Gives the name of the account that holds the tokens of the running sale.")
)
