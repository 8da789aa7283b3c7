"""Adama's types and values, and what the text of a literal means.

It knows nothing of syntax trees, files or operators.
"""
