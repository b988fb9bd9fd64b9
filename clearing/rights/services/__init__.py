"""Use cases of rights."""
