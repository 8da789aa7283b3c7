"""The kinds of document that hold rules: where the rules stand, and what the document adds to them.

It knows nothing of how a rule gets its types.
"""
