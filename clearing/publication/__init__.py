"""What anyone may see without a login: pages under /public/ and routes under /api/v1/public/ (SAP 7(3))."""
