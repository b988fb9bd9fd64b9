"""The pages of caps and corrections."""
