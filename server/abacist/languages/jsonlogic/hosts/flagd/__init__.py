"""flagd's flag definitions: its operators, its flags, and what it asks of their rules.

It does not know the sample data, or what a rule comes to.
"""
