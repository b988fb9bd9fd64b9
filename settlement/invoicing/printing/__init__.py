"""An invoice as people and accounting systems read it. All of it comes from the document's own content."""
