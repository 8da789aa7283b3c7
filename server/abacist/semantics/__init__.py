"""The vocabulary that languages write and features read."""
