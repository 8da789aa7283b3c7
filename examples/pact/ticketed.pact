(interface ticketed
  @doc "Something that sells numbered seats."

  (defschema ticket
    holder:string
    paid:decimal
    used:bool)

  (defun price:decimal (seats:integer)
    @doc "What this many seats cost together.")

  (defun details:object{ticket} (seat:string)
    @doc "The ticket of a seat that is sold."))
