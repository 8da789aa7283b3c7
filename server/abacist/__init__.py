"""Abacist: a language server and checker for languages whose arithmetic surprises people."""

__version__ = "0.1.0"
