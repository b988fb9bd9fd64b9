"""Rights in the API."""
