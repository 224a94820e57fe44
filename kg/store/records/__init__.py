"""`records.sqlite`: what each source says, and its history. The rest of a snapshot is derived."""
