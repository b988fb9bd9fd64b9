"""How Django writes dates on pages: the same way everywhere, and never ambiguously."""

DATE_FORMAT = "j M Y"
DATETIME_FORMAT = "j M Y, H:i"
TIME_FORMAT = "H:i"
