"""A TSO's statement as PDF, workbook and CSV, from its content and the workings that its lines name."""
