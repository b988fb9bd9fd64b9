"""Cost sharing as pure functions (SAP 6, 60 to 66; HCZCAM 28)."""
