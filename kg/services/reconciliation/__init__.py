"""Matches a spreadsheet's headings to concepts, and adds columns about them, for OpenRefine."""
