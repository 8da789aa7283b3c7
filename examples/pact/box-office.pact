(module box-office MANAGER
  @doc "Sells the seats of one hall, with a discount for groups."
  @model [ (defproperty is-named (name:string) (> (length name) 0)) ]

  (implements ticketed)
  (use ticketed [ticket])

  (defconst SEAT-PRICE 12.5)
  (defconst GROUP-SIZE 6)
  (defconst GROUP-PRICE (round (* SEAT-PRICE (- 1.0 (/ 1.0 3.0))) 2) "A third off.")

  (defschema takings
    @model [ (invariant (>= total 0.0)) ]
    total:decimal)

  (deftable tickets:{ticket})
  (deftable till:{takings})

  (defcap MANAGER ()
    (enforce-keyset "box-office-manager"))

  (defcap SOLD (seat:string holder:string)
    @event
    true)

  (defun price:decimal (seats:integer)
    (enforce (> seats 0) "Buy at least one seat")
    (* seats (if (>= seats GROUP-SIZE) GROUP-PRICE SEAT-PRICE)))

  (defun details:object{ticket} (seat:string)
    (read tickets seat))

  (defun issue:bool (holder:string paid:decimal seat:string)
    (require-capability (MANAGER))
    (insert tickets seat { "holder": holder, "paid": paid, "used": false })
    (emit-event (SOLD seat holder)))

  (defun sell:decimal (holder:string seats:[string])
    @doc "Sells the seats, and gives what they cost."
    @model [ (property (is-named holder))
             (property (= (column-delta till 'total) result)) ]
    (enforce (!= holder "") "A ticket needs a name")
    (with-capability (MANAGER)
      (let* ((count (length seats))
             (cost (price count)))
        (map (issue holder (/ cost count)) seats)
        (with-default-read till "hall" { "total": 0.0 } { "total" := total }
          (write till "hall" { "total": (+ total cost) }))
        cost)))

  (defun admit:string (seat:string)
    (with-capability (MANAGER)
      (with-read tickets seat { "used" := used }
        (enforce (not used) "This ticket is used")
        (update tickets seat { "used": true }))))

  (defun expected-guests:[string] ()
    (map (at "holder") (select tickets (where "used" (= false))))))
