"""The portal's pages about rights."""
