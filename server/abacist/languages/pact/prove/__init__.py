"""Proves the claims of `@model`.

The interpreter runs a function on unknown values, once for each path. A path that breaks a claim is run again on
real values, with the interpreter's own natives, before the claim is called refuted.
"""
