from clearing.auctions.tables import inputs, outputs

__all__ = ["inputs", "outputs"]
