; The declarations of `fungible-xchain-v1`, as Abacist knows them.
(interface fungible-xchain-v1
  "The capabilities of a token that moves between chains."

  (defcap TRANSFER_XCHAIN:bool (sender:string receiver:string amount:decimal target-chain:string)
    "Allows one transfer of up to `amount` to `receiver` on `target-chain`. The sender signs for it."
    @managed amount TRANSFER_XCHAIN-mgr)

  (defun TRANSFER_XCHAIN-mgr:decimal (managed:decimal requested:decimal)
    "Fails if `requested` is above the allowance `managed`. It gives 0.0, so the allowance serves once.")

  (defcap TRANSFER_XCHAIN_RECD:bool (sender:string receiver:string amount:decimal source-chain:string)
    "The event that a transfer has arrived from `source-chain`."
    @event)
)
