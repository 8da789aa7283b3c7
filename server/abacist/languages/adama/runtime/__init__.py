"""What Adama's operators and built-ins compute, from values to a value.

It knows nothing of syntax trees, names or diagnostics.
"""
