"""The facts that Pact gives to completion, hover and rename."""

import pytest

from abacist.ide.completion import complete
from abacist.semantics.analysis import diagnostics_of
from tests.support.features import open_at_cursor, open_text, renamed

HEAD = """(interface payer (defun pay:bool ()))
(module rates "admin" (defconst BASE 4) (defschema band limit:decimal))
(commit-tx)
(module bank "admin"
  @model [(defproperty positive (x:decimal) (> x 0.0))]
  (defschema account balance:decimal owner:string)
  (deftable accounts:{account})
  """


@pytest.mark.parametrize(
    ("code", "offered", "left_out"),
    [
        ("(defun f (fee) (+ $0 1)))", {"fee", "accounts", "rates", "length"}, {"account", "when", "defun"}),
        ("(defun f (fee) (let ((n 1)) (+ n $0\n)", {"fee", "n"}, set()),
        ("(def$0\n)", {"defun", "defschema", "implements"}, {"length"}),
        ("(def$0", {"defun", "defschema"}, {"length"}),
        ("(defun f () 1)\n  (def$0)", {"defschema"}, {"length"}),
        ("(defun f (n:$0) n))", {"integer", "object"}, {"length"}),
        ("(defun f (n:object{$0}) n))", {"account"}, {"accounts", "integer"}),
        ("(defun f (n:object{rates.$0}) n))", {"band"}, {"BASE"}),
        ("(defun f () (rates.$0)))", {"BASE"}, {"band", "length"}),
        ("(defun f (m:module{payer}) (m::$0)))", {"pay"}, {"length"}),
        ("(defun f (m:module{$0}) m))", {"payer"}, {"rates"}),
        ('(defun f () (update accounts "a" {"$0": 1})))', {"balance", "owner"}, {"length"}),
        ('(defun f () (with-read accounts "a" {"b$0" := b} b)))', {"balance"}, {"length"}),
        ("(defun f (fee) @model [(property ($0))] 1))", {"when", "fee", "positive", "forall"}, {"if", "map", "let"}),
        ("(defun f (fee) @model [($0)] 1))", {"property", "fails-when"}, {"invariant", "when"}),
        ("(defschema s @model [(invariant ($0))] n:integer))", {"when", "n"}, {"column-delta", "result"}),
        ("(defpact p () ($0)))", {"step", "step-with-rollback"}, {"length"}),
    ],
)
def test_completion(code, offered, left_out):
    labels = {item.label for item in complete(*open_at_cursor("pact", HEAD + code)).items}
    assert offered <= labels
    assert not left_out & labels


def test_renaming_a_column_follows_it_through_rows_that_are_reshaped():
    marked = """(module bank "admin"
  (defschema account $0COLUMN:decimal owner:string)
  (deftable accounts:{account})
  (defun a () (at "COLUMN" (read accounts "k" ["COLUMN"])))
  (defun b () (map (at 'COLUMN) (select accounts ['COLUMN] (where 'COLUMN (< 0.0)))))
  (defun c () (at 'COLUMN (+ {'id: 1} (remove 'owner (read accounts "k")))))
  (defun d:object{account} () {'COLUMN: 1.0, 'owner: "me"})
  (defun e () @model [(property (= 0.0 (column-delta accounts 'COLUMN)))] (let ((row {'COLUMN: 1.0}))
    (update accounts "k" row))))"""
    assert renamed("pact", marked, "other") == marked.replace("$0", "").replace("COLUMN", "other")


@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_other_line_ends_act_as_a_line_feed(line_end):
    text = '(module m "k" ; note\n  (defun f () "two \\\n  \\lines" (+ 1\n  (defun g () (+ 1 "a"))\n)\n'

    def found(text):
        return [(item.code.name, item.message) for item in diagnostics_of(open_text("pact", text))]

    assert [code for code, _ in found(text)].count("operand-type") == 1
    assert found(text.replace("\n", line_end)) == found(text)
