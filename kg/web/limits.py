"""What one request may cost."""

from dataclasses import dataclass, field

from kg.services.sparql.limits import QueryLimits


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    query: QueryLimits = field(default_factory=QueryLimits)
    upload_mb: int = 50
    body_mb: int = 2
