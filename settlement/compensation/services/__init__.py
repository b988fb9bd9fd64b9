"""Use cases of remuneration and compensation."""
