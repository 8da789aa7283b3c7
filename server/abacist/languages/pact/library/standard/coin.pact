; The declarations of `coin`, as Abacist knows them. Bodies are left out.
(module coin GOVERNANCE
  "The ledger of KDA, the currency of every Kadena chain."

  (implements fungible-v2)
  (implements fungible-xchain-v1)

  (defschema coin-schema
    "A row of the accounts table."
    balance:decimal
    guard:guard)

  (deftable coin-table:{coin-schema}
    "The accounts, by name.")

  (defcap GOVERNANCE ()
    "Always fails: only a change of the node can upgrade this module.")

  (defcap GAS ()
    "Granted by the node while gas is bought and refunded. Sign for it to pay for gas.")

  (defcap COINBASE ()
    "Granted by the node while it pays a miner's reward.")

  (defcap GENESIS ()
    "Granted by the node in a chain's first block.")

  (defcap REMEDIATE ()
    "Granted by the node while it corrects a balance.")

  (defcap DEBIT (sender:string)
    "Allows taking from `sender`. It enforces that account's guard.")

  (defcap CREDIT (receiver:string)
    "Allows adding to `receiver`.")

  (defcap ROTATE (account:string)
    "Allows one change of the guard of `account`."
    @managed)

  (defcap TRANSFER:bool (sender:string receiver:string amount:decimal)
    "Allows transfers from `sender` to `receiver`, up to `amount` in all. The sender signs for it."
    @managed amount TRANSFER-mgr)

  (defun TRANSFER-mgr:decimal (managed:decimal requested:decimal)
    "Gives what is left of the allowance `managed` after a transfer of `requested`. It fails if that is below \
    \zero.")

  (defcap TRANSFER_XCHAIN:bool (sender:string receiver:string amount:decimal target-chain:string)
    "Allows one transfer of up to `amount` to `receiver` on `target-chain`. The sender signs for it."
    @managed amount TRANSFER_XCHAIN-mgr)

  (defun TRANSFER_XCHAIN-mgr:decimal (managed:decimal requested:decimal)
    "Fails if `requested` is above the allowance `managed`. It gives 0.0, so the allowance serves once.")

  (defcap TRANSFER_XCHAIN_RECD:bool (sender:string receiver:string amount:decimal source-chain:string)
    "The event that a transfer has arrived from `source-chain`."
    @event)

  (defcap RELEASE_ALLOCATION (account:string amount:decimal)
    "The event that an allocation was paid out."
    @event)

  (defconst COIN_CHARSET:integer CHARSET_LATIN1
    "The characters that an account's name may have: Latin-1.")

  (defconst MINIMUM_PRECISION:integer 12
    "The most decimal places that an amount may have.")

  (defconst MINIMUM_ACCOUNT_LENGTH:integer 3
    "The length of the shortest name for an account.")

  (defconst MAXIMUM_ACCOUNT_LENGTH:integer 256
    "The length of the longest name for an account.")

  (defconst VALID_CHAIN_IDS:[string]
    ["0" "1" "2" "3" "4" "5" "6" "7" "8" "9" "10" "11" "12" "13" "14" "15" "16" "17" "18" "19"]
    "The chains that a transfer can go to.")

  (defun enforce-unit:bool (amount:decimal)
    "Fails if `amount` has more than 12 decimal places.")

  (defun validate-account (account:string)
    "Fails unless the name has 3 to 256 characters, all of Latin-1.")

  (defun gas-only ()
    "Fails unless `GAS` is in scope.")

  (defun gas-guard (guard:guard)
    "Passes if `GAS` is in scope, or else if `guard` passes.")

  (defun buy-gas:string (sender:string total:decimal)
    "For the node: takes the highest possible fee from `sender`. It needs `GAS`.")

  (defun redeem-gas:string (miner:string miner-guard:guard sender:string total:decimal)
    "For the node: pays the fee to `miner`, and the rest of `total` back to `sender`. It needs `GAS`.")

  (defun create-account:string (account:string guard:guard)
    "Opens an empty account under `guard`. It fails if the name is taken.")

  (defun get-balance:decimal (account:string)
    "Reads an account's balance. It fails if there is no such account.")

  (defun details:object{fungible-v2.account-details} (account:string)
    "Reads an account's name, balance and guard. It fails if there is no such account.")

  (defun rotate:string (account:string new-guard:guard)
    "Replaces the guard of an account. The old guard must pass, and a principal's new guard must match its name.")

  (defun precision:integer ()
    "Gives 12, the most decimal places that an amount may have.")

  (defun transfer:string (sender:string receiver:string amount:decimal)
    "Moves `amount` from `sender` to another account that exists. The amount must be above zero, and `TRANSFER` \
    \must be signed for or installed.")

  (defun transfer-create:string (sender:string receiver:string receiver-guard:guard amount:decimal)
    "Like `transfer`, but it opens the receiver's account if there is none. If there is one, `receiver-guard` \
    \must be its guard.")

  (defun coinbase:string (account:string account-guard:guard amount:decimal)
    "For the node: makes new coins in an account. It needs `COINBASE`.")

  (defun remediate:string (account:string amount:decimal)
    "For the node: takes `amount` out of an account. It needs `REMEDIATE`.")

  (defpact fund-tx (sender:string miner:string miner-guard:guard total:decimal)
    "For the node: buys gas before a transaction, and settles the fee after it.")

  (defun debit:string (account:string amount:decimal)
    "Takes `amount` from an account. It needs `DEBIT`, which only this module can acquire.")

  (defun credit:string (account:string guard:guard amount:decimal)
    "Adds `amount` to an account, and opens it if needed. It needs `CREDIT`, which only this module can acquire.")

  (defun check-reserved:string (account:string)
    "Gives the letter of a prefix such as `k:`, or an empty string if the name has none.")

  (defun enforce-reserved:bool (account:string guard:guard)
    "Fails if `account` has a prefix such as `k:`, and is not the principal of `guard`.")

  (defschema crosschain-schema
    "What the first step of `transfer-crosschain` hands to the second."
    receiver:string
    receiver-guard:guard
    amount:decimal
    source-chain:string)

  (defpact transfer-crosschain:string
    (sender:string receiver:string receiver-guard:guard target-chain:string amount:decimal)
    "Moves `amount` to another chain in two steps: the first takes it from `sender` here, and the second gives it \
    \to `receiver` on `target-chain`.")

  (defschema allocation-schema
    "Coins that were set aside when the chain began, and the date from which they can be claimed."
    balance:decimal
    date:time
    guard:guard
    redeemed:bool)

  (deftable allocation-table:{allocation-schema}
    "The allocations, by account.")

  (defun create-allocation-account (account:string date:time keyset-ref:string amount:decimal)
    "For the node: opens an account, and sets coins aside for it until `date`. It needs `GENESIS`.")

  (defun release-allocation (account:string)
    "Pays an allocation into its account, once its date has come. The allocation's guard must pass.")
)
