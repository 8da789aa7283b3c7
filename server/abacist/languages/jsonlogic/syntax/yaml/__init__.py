"""Reads YAML as the JSON that it stands for, so that one scanner, one parser and one checker serve both.

Only `signs.py` is needed for a file that holds no rules, and only `items.py` uses ruamel.yaml.
"""
