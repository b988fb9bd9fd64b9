"""The yearly monitoring report of SAP 7(1)."""
