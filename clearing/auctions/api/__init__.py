"""Auctions in the API. Specifications and results that need no login are in clearing.publication."""
