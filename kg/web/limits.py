"""The limits on one request. `upload_mb` is for multipart forms, `body_mb` for the rest."""

from dataclasses import dataclass, field

from kg.services.sparql.limits import QueryLimits


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    query: QueryLimits = field(default_factory=QueryLimits)
    upload_mb: int = 50
    body_mb: int = 2
