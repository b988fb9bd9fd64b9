"""Use cases of the bank account."""
