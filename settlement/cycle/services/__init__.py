"""The order of a day, of a delivery month and of a billing month."""
