"""Use cases of congestion income."""
