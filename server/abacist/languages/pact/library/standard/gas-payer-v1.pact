; The declarations of `gas-payer-v1`, as Abacist knows them.
(interface gas-payer-v1
  "A gas station: an account that pays for the gas of other people's transactions."

  (defcap GAS_PAYER:bool (user:string limit:integer price:decimal)
    @doc "Decides whether the station pays for `user`, at this gas limit and price. It must compose the \
         \capability that the station's guard requires."
    @model [
      (property (!= user ""))
      (property (> limit 0))
      (property (> price 0.0))
    ])

  (defun create-gas-payer-guard:guard ()
    "Gives the guard for the station's account in `coin`.")
)
