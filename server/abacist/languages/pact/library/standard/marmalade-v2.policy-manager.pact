; The declarations of `marmalade-v2.policy-manager`, as Abacist knows them. Bodies are left out.
(module policy-manager GOVERNANCE
  "Stands between the Marmalade 2 ledger and the policies of a token, and handles the payment in a sale."

  (use kip.token-policy-v2 [token-info])

  (defconst ADMIN-KS:string "marmalade-v2.marmalade-contract-admin"
    "The name of the administrators' keyset.")

  (defcap GOVERNANCE ()
    "Governs the module.")

  (defschema ledger
    "A row of `ledgers`."
    ledger-impl:module{marmalade-v2.ledger-v2})

  (deftable ledgers:{ledger}
    "Holds the one ledger that this manager serves.")

  (defun init:bool (ledger:module{marmalade-v2.ledger-v2})
    "Sets the ledger that this manager serves. It needs the module's governance.")

  (defschema quote-schema
    "The stored terms of a sale."
    token-id:string
    amount:decimal
    seller:string
    timeout:integer
    fungible:module{fungible-v2}
    seller-fungible-account:object{fungible-account}
    sale-price:decimal
    sale-type:string)

  (defschema quote-spec
    "The terms of a sale, as the seller sends them."
    fungible:module{fungible-v2}
    seller-fungible-account:object{fungible-account}
    sale-price:decimal
    sale-type:string)

  (defschema fungible-account
    "An account of the token that pays for a sale."
    account:string
    guard:guard)

  (defschema marketplace-fee-spec
    "The account of a marketplace, and its share of the price."
    mk-account:string
    mk-fee-percentage:decimal)

  (defschema sale-contract
    "A row of `sale-whitelist`."
    sale-contract:module{marmalade-v2.sale-v2})

  (deftable sale-whitelist:{sale-contract}
    "The contracts that may set the price of a sale.")

  (deftable quotes:{quote-schema}
    "The terms of each sale, by its id.")

  (defcap QUOTE:bool (sale-id:string token-id:string spec:object{quote-spec})
    "The event that a sale has terms."
    @event)

  (defconst QUOTE-MSG-KEY:string "quote"
    "The key in the message's data for the terms of a sale.")

  (defconst BUYER-FUNGIBLE-ACCOUNT-MSG-KEY:string "buyer_fungible_account"
    "The key in the message's data for the account that the buyer pays from.")

  (defconst UPDATED-PRICE-KEY:string "updated_price"
    "The key in the message's data for the final price.")

  (defconst MARKETPLACE-FEE-KEY:string "marketplace_fee"
    "The key in the message's data for the marketplace's fee.")

  (defcap ESCROW (sale-id:string)
    "Guards the account that holds the payment during a sale.")

  (defcap INIT-CALL:bool (id:string precision:integer uri:string policy:string)
    "In scope while one policy is asked about a new token.")

  (defcap TRANSFER-CALL:bool (id:string sender:string receiver:string amount:decimal policy:string)
    "In scope while one policy is asked about a transfer.")

  (defcap MINT-CALL:bool (id:string account:string amount:decimal policy:string)
    "In scope while one policy is asked about a mint.")

  (defcap BURN-CALL:bool (id:string account:string amount:decimal policy:string)
    "In scope while one policy is asked about a burn.")

  (defcap OFFER-CALL:bool (id:string seller:string amount:decimal sale-id:string timeout:integer policy:string)
    "In scope while one policy is asked about an offer.")

  (defcap WITHDRAW-CALL:bool (id:string seller:string amount:decimal sale-id:string timeout:integer policy:string)
    "In scope while one policy is asked about withdrawing an offer.")

  (defcap BUY-CALL:bool (id:string seller:string buyer:string amount:decimal sale-id:string policy:string)
    "In scope while one policy is asked about a purchase.")

  (defcap UPDATE-URI-CALL:bool (id:string new-uri:string policy:string)
    "In scope while one policy is asked about a new URI.")

  (defcap SALE-GUARD-CALL:bool (sale-id:string price:decimal)
    "In scope while a sale contract is asked about a price.")

  (defcap FUNGIBLE-TRANSFER-CALL:bool (id:string)
    "In scope while the payment for a sale is collected.")

  (defcap UPDATE-QUOTE-PRICE:bool (token-id:string sale-id:string sale-type:string updated-price:decimal)
    "Allows a new price for a sale. The price must be above zero, and the sale contract must agree.")

  (defcap SALE-WHITELIST:bool (sale-contract-key:string)
    "Allows adding a sale contract. It enforces the administrators' keyset."
    @event)

  (defun get-escrow-account:object{fungible-account} (sale-id:string)
    "Gives the account that holds the payment for a sale.")

  (defun add-sale-whitelist:bool (sale-contract:module{marmalade-v2.sale-v2})
    "Adds a contract that may set the price of a sale. It is for the administrators.")

  (defschema concrete-policy
    "A row of `concrete-policies`."
    policy:module{kip.token-policy-v2})

  (deftable concrete-policies:{concrete-policy}
    "The policies that Marmalade itself supplies, by name.")

  (defcap CONCRETE-POLICY:bool (policy-field:string policy:module{kip.token-policy-v2})
    "Allows setting one of Marmalade's own policies. It enforces the administrators' keyset."
    @event)

  (defconst NON_FUNGIBLE_POLICY:string 'non-fungible-policy
    "The name of the policy that limits a token to one unit.")

  (defconst ROYALTY_POLICY:string 'royalty-policy
    "The name of the policy that pays the creator on each sale.")

  (defconst COLLECTION_POLICY:string 'collection-policy
    "The name of the policy that groups tokens.")

  (defconst GUARD_POLICY:string 'guard-policy
    "The name of the policy that guards each action.")

  (defconst NON_UPDATABLE_URI_POLICY:string 'non-updatable-uri-policy
    "The name of the policy that keeps a token's URI fixed.")

  (defconst CONCRETE_POLICY_LIST:[string]
    [NON_FUNGIBLE_POLICY ROYALTY_POLICY COLLECTION_POLICY GUARD_POLICY NON_UPDATABLE_URI_POLICY]
    "The names of all of Marmalade's own policies.")

  (defun write-concrete-policy:bool (policy-field:string policy:module{kip.token-policy-v2})
    "Sets one of Marmalade's own policies. It is for the administrators.")

  (defcap OFFER:bool (sale-id:string)
    "Marks the offer of a sale.")

  (defcap BUY:bool (sale-id:string)
    "Marks the purchase in a sale.")

  (defcap WITHDRAW:bool (sale-id:string)
    "Marks the withdrawal of a sale.")

  (defun enforce-init:[bool] (token:object{token-info})
    "For the ledger: asks each policy about a new token.")

  (defun enforce-mint:[bool] (token:object{token-info} account:string guard:guard amount:decimal)
    "For the ledger: asks each policy about a mint.")

  (defun enforce-burn:[bool] (token:object{token-info} account:string amount:decimal)
    "For the ledger: asks each policy about a burn.")

  (defun enforce-offer:[bool] (token:object{token-info} seller:string amount:decimal timeout:integer sale-id:string)
    "For the ledger: stores any terms in the message, and asks each policy about the offer.")

  (defun enforce-withdraw:[bool]
    (token:object{token-info} seller:string amount:decimal timeout:integer sale-id:string)
    "For the ledger: asks each policy about withdrawing an offer.")

  (defun enforce-buy:[bool]
    (token:object{token-info} seller:string buyer:string buyer-guard:guard amount:decimal sale-id:string)
    "For the ledger: asks each policy about a purchase, and settles the payment if the sale has terms.")

  (defun enforce-transfer:[bool] (token:object{token-info} sender:string guard:guard receiver:string amount:decimal)
    "For the ledger: asks each policy about a transfer.")

  (defun enforce-update-uri:[bool] (token:object{token-info} new-uri:string)
    "For the ledger: asks the policies about a new URI.")

  (defun enforce-sale-pact:bool (sale:string)
    "Fails unless `sale` is the id of the running pact.")

  (defun exists-quote:bool (sale-id:string)
    "Whether terms are stored for a sale.")

  (defun exists-msg-decimal:bool (msg:string)
    "Whether the message's data has a decimal under this key.")

  (defun exists-msg-quote:bool (msg:string)
    "Whether the message's data has an object with fields under this key.")

  (defun retrieve-ledger:module{marmalade-v2.ledger-v2} ()
    "Reads the ledger that this manager serves.")

  (defun retrieve-sale:module{marmalade-v2.sale-v2} (sale-type:string)
    "Reads the sale contract of this name.")

  (defun get-concrete-policy:module{kip.token-policy-v2} (policy-field:string)
    "Reads one of Marmalade's own policies by its name.")

  (defun get-quote-info:object{quote-schema} (sale-id:string)
    "Reads the terms of a sale.")

  (defun validate-fungible-account (fungible:module{fungible-v2} account:object{fungible-account})
    "Fails unless the account exists in `fungible` with this guard.")

  (defun validate-quote:bool (quote-spec:object{quote-schema})
    "Fails unless the terms of a sale are valid.")
)
