"""Match a column of headings to concepts, and fetch columns about them."""
