"""What public queries may cost."""

from dataclasses import dataclass

MEGABYTE = 1024 * 1024


@dataclass(frozen=True, slots=True, kw_only=True)
class QueryLimits:
    seconds: float = 30
    memory_mb: int = 1024
    result_mb: int = 100
    workers: int = 4
