"""Lists and tables as people keep them: text, CSV and spreadsheets."""
