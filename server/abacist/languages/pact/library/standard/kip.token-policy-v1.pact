; The declarations of `kip.token-policy-v1`, as Abacist knows them.
(interface token-policy-v1
  "The rules of a Marmalade 1 token. The ledger calls them before each action, and they fail to refuse it."

  (defschema token-info
    "What a policy is told of a token."
    id:string
    supply:decimal
    precision:integer
    manifest:object{kip.token-manifest.manifest})

  (defun enforce-mint:bool (token:object{token-info} account:string guard:guard amount:decimal)
    @doc "Called before tokens are made."
    @model [
      (property (!= account ""))
      (property (> amount 0.0))
    ])

  (defun enforce-burn:bool (token:object{token-info} account:string amount:decimal)
    @doc "Called before tokens are destroyed."
    @model [
      (property (!= account ""))
      (property (> amount 0.0))
    ])

  (defun enforce-init:bool (token:object{token-info})
    "Called before a token is registered.")

  (defun enforce-offer:bool (token:object{token-info} seller:string amount:decimal sale-id:string)
    "Called before tokens are offered for sale.")

  (defun enforce-buy:bool
    (token:object{token-info} seller:string buyer:string buyer-guard:guard amount:decimal sale-id:string)
    "Called before offered tokens are bought.")

  (defun enforce-transfer:bool (token:object{token-info} sender:string guard:guard receiver:string amount:decimal)
    "Called before a transfer. `guard` is the sender's.")

  (defun enforce-crosschain:bool
    (token:object{token-info} sender:string guard:guard receiver:string target-chain:string amount:decimal)
    "Called before a transfer to another chain.")
)
