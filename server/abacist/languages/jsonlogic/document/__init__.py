"""Finds the rules in a JSON document, and reads what stands between them."""
