"""Retracing the amounts of invoices and statements from what was kept when they were issued."""
