"""IEC 62325-451 documents (SAP 55), read and written without touching the database."""
