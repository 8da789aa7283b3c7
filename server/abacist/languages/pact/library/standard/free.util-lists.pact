; The declarations of `free.util-lists`, as Abacist knows them. Bodies are left out.
(module util-lists GOV
  "Functions on lists. Positions are counted from 0."

  (defconst VERSION:string "0.8"
    "The version of the library.")

  (defcap GOV ()
    "Governs the module.")

  (defun enforce-not-empty:bool (x:list)
    "Fails if the list is empty.")

  (defun is-empty:bool (x:list)
    "Whether the list has no items.")

  (defun is-not-empty:bool (x:list)
    "Whether the list has any item.")

  (defun is-singleton:bool (x:list)
    "Whether the list has exactly one item.")

  (defun is-pair:bool (x:list)
    "Whether the list has exactly two items.")

  (defun enforce-list-bounds:bool (x:list idx:integer)
    "Fails unless the list has the position `idx`.")

  (defun chain:list (in:list)
    "Joins a list of lists into one list.")

  (defschema list-enum
    "An item `v` with its position `i`."
    i:integer
    v)

  (defun enumerate-list:[object{list-enum}] (in:list)
    "Pairs each item with its position.")

  (defun contains*:bool (in:list item)
    "`contains`, with the list first.")

  (defun first (in:list)
    "Gives the first item. It fails on an empty list.")

  (defun last (in:list)
    "Gives the last item. It fails on an empty list.")

  (defun at* (in:list idx:integer default)
    "Gives the item at `idx`, or `default` if the list is too short.")

  (defun search:[integer] (in:list item)
    "Gives every position at which `item` stands.")

  (defun count:integer (in:list item)
    "Gives how often `item` is in the list.")

  (defun make-list-like:list (in:list value)
    "Repeats `value` once for each item of `in`.")

  (defun extend:list (in:list new-length:integer value)
    "Adds `value` at the end until the list has `new-length` items.")

  (defun extend-like:list (in:list target:list value)
    "Adds `value` at the end until the list is as long as `target`.")

  (defun insert-first:list (in:list item)
    "Adds an item at the start.")

  (defun append-last:list (in:list item)
    "Adds an item at the end.")

  (defun insert-at:list (in:list idx:integer item)
    "Adds an item at `idx`. It fails if that is past the end.")

  (defun insert-at*:list (in:list idx:integer item default)
    "Adds an item at `idx`, and fills any gap before it with `default`.")

  (defun replace-first:list (in:list item)
    "Puts `item` in the place of the first item. It fails on an empty list.")

  (defun replace-last:list (in:list item)
    "Puts `item` in the place of the last item. It fails on an empty list.")

  (defun replace-at:list (in:list idx:integer item)
    "Puts `item` in the place of the one at `idx`. It fails if there is none.")

  (defun replace-at*:list (in:list idx:integer item default)
    "Puts `item` at `idx`, and fills any gap before it with `default`.")

  (defun replace-item:list (in:list old-item new-item)
    "Puts `new-item` in the place of every `old-item`.")

  (defun replace-item*:list (in:list old-item new-item)
    "Like `replace-item`, but it fails if `old-item` is not there.")

  (defun remove-first:list (in:list)
    "Drops the first item. It fails on an empty list.")

  (defun remove-last:list (in:list)
    "Drops the last item. It fails on an empty list.")

  (defun remove-at:list (in:list idx:integer)
    "Drops the item at `idx`. It fails if there is none.")

  (defun remove-item:list (in:list item)
    "Drops every item that equals `item`.")

  (defun remove-item*:list (in:list item)
    "Like `remove-item`, but it fails if `item` is not there.")

  (defun shift-left:list (in:list item)
    "Drops the first item, and adds `item` at the end.")

  (defun shift-right:list (in:list item)
    "Drops the last item, and adds `item` at the start.")

  (defun roll-left:list (in:list)
    "Moves the first item to the end.")

  (defun roll-right:list (in:list)
    "Moves the last item to the start.")

  (defun fifo-push:list (in:list fifo-size:integer item)
    "Adds `item` at the end, and drops the first item if the list already has `fifo-size`.")
)
