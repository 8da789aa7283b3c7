"""Runs the user's code on values, as Pact 5's REPL does: calls on constants, and whole scripts.

It knows nothing of inferred types or diagnostics. Import its files late, since most checks run no code.
"""
