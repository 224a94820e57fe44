"""Universal Decimal Classification, general and BHAP."""
