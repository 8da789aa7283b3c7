; Each claim is on a line of its own, which ends in the verdict that it must get.
(interface bank-v1 (defun pay:string (amount:decimal)))
(module claims "admin"
  @model [(defproperty balanced (= (column-delta purses 'coins) 0.0))]

  (defschema purse coins:decimal owner:guard)
  (deftable purses:{purse})
  (defschema counter
    @model [(invariant (>= count 0))] ; proved
    count:integer)
  (deftable counters:{counter})
  (defschema level
    @model [(invariant (< height 10))] ; refuted
    height:integer)
  (deftable levels:{level})

  (defcap SPEND (who:string amount:decimal)
    @managed amount spend-limit
    (enforce (> amount 0.0) "not positive")
    (enforce-guard (at 'owner (read purses who))))
  (defun spend-limit:decimal (left:decimal wanted:decimal)
    (enforce (<= wanted left) "over the limit")
    (- left wanted))
  (defcap COUNTING () false)

  ; Tables, where two keys may be equal.
  (defun move (source:string target:string amount:decimal)
    @model [(property balanced) ; proved
            (property (> amount 0.0)) ; proved
            (property (!= source target)) ; refuted
            (property (row-enforced purses 'owner source)) ; proved
            (property (row-enforced purses 'owner target)) ; refuted
            (property (forall (key:string) (when (row-written purses key) (row-read purses key)))) ; proved
            (property (exists (key:string) (< (cell-delta purses 'coins key) 0.0))) ; refuted
            (fails-when (not (row-exists purses target 'before)))] ; proved
    (with-capability (SPEND source amount)
      (update purses source {"coins": (- (at 'coins (read purses source)) amount)})
      (update purses target {"coins": (+ (at 'coins (read purses target)) amount)})))
  (defun move-stale (source:string target:string amount:decimal)
    @model [(property balanced)] ; refuted
    (let ((first (at 'coins (read purses source))) (second (at 'coins (read purses target))))
      (update purses source {"coins": (- first amount)})
      (update purses target {"coins": (+ second amount)})))
  (defun climb (key:string)
    (with-default-read levels key {"height": 0} {"height" := height} (write levels key {"height": (+ height 1)})))

  ; An internal function is judged where it is called. A row may break an invariant between two writes.
  (defun add (key:string more:integer)
    @model [(property (> more 0))] ; proved
    (require-capability (COUNTING))
    (with-read counters key {"count" := count}
      (write counters key {"count": -1})
      (write counters key {"count": (+ count more)})))
  (defun tick (key:string) (with-capability (COUNTING) (add key 1)))

  ; Numbers.
  (defun quotient:integer (top:integer bottom:integer)
    @model [(property (when (and (= top 7) (= bottom -2)) (= result -4))) ; proved
            (succeeds-when (!= bottom 0)) ; proved
            (succeeds-when true)] ; refuted
    (/ top bottom))
  (defun seventh:decimal (whole:decimal)
    @model [(property (= result whole))] ; refuted
    (* 7.0 (/ whole 7.0)))
  (defun nearest:integer (number:decimal)
    @model [(property (when (= number 2.5) (= result 2))) ; proved
            (property (when (= number -0.5) (= result 0))) ; proved
            (property (<= result (ceiling number)))] ; proved
    (round number))

  ; Strings and lists.
  (defun ending:string (text:string)
    @model [(property (<= (length result) 2)) ; proved
            (property (= (length result) 2))] ; refuted
    (take -2 text))
  (defun doubled:[integer] (items:[integer])
    @model [(property (= (length result) (length items)))] ; proved
    (map (* 2) items))
  (defun count-all (names:[string])
    @model [(property (not (table-written purses)))] ; unknown
    (map (lambda (name) (write purses name (read purses name))) (filter (= "") (filter (!= "") names))))

  ; Guards and failures that are caught.
  (defun either (who:string)
    @model [(property (or (authorized-by "admin") (row-enforced purses 'owner who))) ; proved
            (property (authorized-by "admin"))] ; refuted
    (enforce-one "no" [(enforce-keyset "admin") (enforce-guard (at 'owner (read purses who)))]))
  (defun fee:integer ()
    @model [(succeeds-when true) ; proved
            (property (>= result 0))] ; refuted
    (try 0 (read-integer "fee")))

  ; What is not modelled is unconstrained.
  (defun pay-out (bank:module{bank-v1} amount:decimal)
    @model [(property (< amount 5.0)) ; proved
            (property (> amount 0.0))] ; unknown
    (enforce (< amount 5.0) "too much")
    (bank::pay amount))
  (defun digest:string (text:string)
    @model [(property (!= result ""))] ; unknown
    (hash text))
  (defun never ()
    @model [(property false)] ; unknown
    (enforce false "never"))
  (defun mistyped (amount:decimal)
    @model [(property (> amount "0"))] ; unknown
    amount)

  ; The claim of a pact is about all its steps.
  (defpact slowly (key:string amount:decimal)
    @model [(property balanced) ; proved
            (property (= amount 0.0))] ; refuted
    (step (update purses key {"coins": (- (at 'coins (read purses key)) amount)}))
    (step (update purses key {"coins": (+ (at 'coins (read purses key)) amount)})))
)
