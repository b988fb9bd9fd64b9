"""A report as tables and a chart. The PDF and the admin show the same ones."""
