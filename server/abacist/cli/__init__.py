"""The `abacist` command."""
