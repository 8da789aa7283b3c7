"""What an Adama file declares, and what a name means.

It knows nothing of the rules that check a body.
"""
