"""Finds the rules in a JSON document, and reads the text between them.

It knows of engines and hosts only what its `Vocabulary` says.
"""
