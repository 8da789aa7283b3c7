"""Turns JSON text into trees, finds the rules in it, and gives advice on syntax errors.

It knows nothing of what operators compute. It is handed their names, and the places of hosts, as plain data.
"""
