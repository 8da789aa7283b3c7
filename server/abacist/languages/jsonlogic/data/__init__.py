"""JSON Logic's types and values.

It knows nothing of syntax trees, files or operators.
"""
