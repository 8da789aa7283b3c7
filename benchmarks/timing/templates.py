"""The text of generated programs: a head, a section that is repeated, and a tail.

In a section, `§` is its number and `¶` that of an earlier section, whose declarations it uses. The marks show where
someone types: `①` after a number in a body, `②` after a name in a body, and `③` after a name or type in a signature.
"""

from typing import NamedTuple


class Template(NamedTuple):
    file_name: str
    head: str
    section: str
    tail: str = ""


_ARCHETYPE = Template(
    "market.arl",
    """\
archetype market(owner : address)

variable turnover : tez = 0tz

function stall_0_price(amount : nat, unit_price : tez) : tez {
  return (amount * unit_price)
}

""",
    """\
// Stall § sells by the piece, with a discount for large orders.
constant bulk_§ : nat = 12 * 4 + §

asset order_§ identified by number_§ {
  number_§ : nat;
  buyer_§ : address;
  paid_§ : tez;
}

function stall_§_price③(amount : nat③, unit_price : tez) : tez {
  var total = stall_¶_price(amount, unit_price);
  if amount > bulk_§② then begin
    const free = amount div 10①;
    total := total - free * unit_price
  end;
  return total
}

entry buy_§(wanted : nat, amount : nat) {
  require {
    some_§ : amount > 0 otherwise "NOTHING_ORDERED";
    new_§ : not order_§.contains(wanted) otherwise "NUMBER_TAKEN"
  }
  effect {
    const cost = stall_§_price(amount + 1①, 2tz);
    do_require(transferred >= cost②, ("TOO_LITTLE", cost));
    order_§.add({ number_§ = wanted; buyer_§ = caller; paid_§ = cost });
    turnover += cost
  }
}

view takings_§() : tez {
  return order_§.sum(paid_§)
}

""",
)

_ADAMA = Template(
    "market.adama",
    """\
public double turnover;

@connected {
  return true;
}

function stall_0_price(int amount, double unit_price) -> double {
  return amount * unit_price;
}

""",
    """\
// Stall § sells by the piece, with a discount for large orders.
public int bulk_§ = 12 * 4 + §;

record Order§ {
  public int id;
  private principal buyer;
  public double paid;
}

table<Order§> orders_§;

message Purchase§ {
  int amount;
}

function stall_§_price③(int③ amount, double unit_price) -> double {
  double total = stall_¶_price(amount, unit_price);
  if (amount > 40①) {
    total -= (amount - 40) * unit_price;
  }
  return total;
}

channel buy_§(Purchase§ wanted) {
  if (wanted.amount <= 0 || wanted.amount > bulk_§②) {
    abort;
  }
  let cost = stall_§_price(wanted.amount + 1①, 2.5);
  orders_§ <- {buyer: @who, paid: cost};
  turnover += cost②;
}

public formula large_§ = (iterate orders_§ where paid > 100.0).size();

""",
)

_PACT = Template(
    "market.pact",
    """\
(module market OWNER
  (defcap OWNER ()
    (enforce-keyset "market-owner"))

  (defun stall-0-price:decimal (amount:integer unit-price:decimal)
    (* (dec amount) unit-price))

""",
    """\
  ; Stall § sells by the piece, with a discount for large orders.
  (defconst BULK-§ (+ (* 12 4) §))

  (defschema order-§
    buyer:string
    paid:decimal)

  (deftable orders-§:{order-§})

  (defun stall-§-price③:decimal (amount:integer③ unit-price:decimal)
    @doc "What an order costs."
    (let ((total (stall-¶-price amount unit-price))
          (free (/ amount 10①)))
      (if (> amount BULK-§②)
        (- total (* (dec free) unit-price))
        total)))

  (defun buy-§:string (number:string buyer:string amount:integer)
    (enforce (> amount 0) "Nothing is ordered")
    (with-capability (OWNER)
      (let ((cost (stall-§-price (+ amount 1①) 2.5)))
        (insert orders-§ number
          {"buyer": buyer, "paid": cost②}))))

  (defun paid-§:decimal (number:string)
    (with-read orders-§ number {"paid" := paid}
      (round paid 2)))

""",
    ")\n",
)

_JSON_LOGIC = Template(
    "market.flagd.json",
    """\
{
  "flags": {
""",
    """\
    "discount-§": {
      "state": "ENABLED",
      "variants": { "none": 0, "small③": 5, "large": 20 },
      "defaultVariant": "none",
      "targeting": {
        "if": [
          { "$ref": "is-staff" },
          "large",
          {
            "and": [
              { ">": [{ "*": [{ "var": "amount" }, 2①] }, { "+": [48, §] }] },
              { "in②": [{ "var": "country" }, ["BE", "NL"]] }
            ]
          },
          "small",
          "none"
        ]
      }
    },
""",
    """\
    "open": { "state": "ENABLED", "variants": { "on": true, "off": false }, "defaultVariant": "on" }
  },
  "$evaluators": {
    "is-staff": { "ends_with": [{ "var": "email" }, "@example.com"] }
  }
}
""",
)

YAML_FLAGS = Template(
    "market.flagd.yaml",
    "flags:\n",
    """\
  discount-§:
    state: ENABLED
    variants: {none: 0, small③: 5, large: 20}
    defaultVariant: none
    targeting:
      if:
        - $ref: is-staff
        - large
        - and:
            - ">":
                - "*": [{var: amount}, 2①]
                - "+": [48, §]
            - in②:
                - var: country
                - [BE, NL]
        - small
        - none
""",
    """\
$evaluators:
  is-staff:
    ends_with: [{var: email}, "@example.com"]
""",
)

TEMPLATES = {"archetype": _ARCHETYPE, "adama": _ADAMA, "jsonlogic": _JSON_LOGIC, "pact": _PACT}
