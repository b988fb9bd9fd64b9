"""Use cases of an auction."""
