"""The budget, the reports and the council in the admin."""

from fees.admin import budget, council, pools, reports

__all__ = ["budget", "council", "pools", "reports"]
