; The declarations of `util.guards1`, as Abacist knows them. Bodies are left out.
(module guards1 'util-ns-admin
  "Lists of guards, and guards that limit gas."

  (defun guard-all:guard (guards:[guard])
    "A guard that passes when all of these do. The list must not be empty.")

  (defun enforce-guard-all:bool (guards:[guard])
    "Fails unless all of the guards pass.")

  (defun guard-any:guard (guards:[guard])
    "A guard that passes when one of these does. The list must not be empty.")

  (defun enforce-guard-any:bool (guards:[guard])
    "Fails unless one of the guards passes.")

  (defun try-enforce-guard (g:guard)
    "Whether a guard passes.")

  (defun max-gas-notional:guard (gasNotional:decimal)
    "A guard that passes when the gas price times the gas limit is at most this.")

  (defun enforce-below-gas-notional (gasNotional:decimal)
    "Fails unless the gas price times the gas limit is below this.")

  (defun enforce-below-or-at-gas-notional (gasNotional:decimal)
    "Fails if the gas price times the gas limit is above this.")

  (defun max-gas-price:guard (gasPrice:decimal)
    "A guard that passes when the gas price is at most this.")

  (defun enforce-below-gas-price:bool (gasPrice:decimal)
    "Fails unless the gas price is below this.")

  (defun enforce-below-or-at-gas-price:bool (gasPrice:decimal)
    "Fails if the gas price is above this.")

  (defun max-gas-limit:guard (gasLimit:integer)
    "A guard that passes when the gas limit is at most this.")

  (defun enforce-below-gas-limit:bool (gasLimit:integer)
    "Fails unless the gas limit is below this.")

  (defun enforce-below-or-at-gas-limit:bool (gasLimit:integer)
    "Fails if the gas limit is above this.")

  (defun chain-gas-price ()
    "Gives the transaction's gas price.")

  (defun chain-gas-limit ()
    "Gives the transaction's gas limit.")

  (defun chain-gas-notional ()
    "Gives the transaction's gas price times its gas limit.")
)
