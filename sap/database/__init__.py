"""What the apps need from the database beyond the ORM, alike on SQLite and PostgreSQL."""
