"""A mapping whose values are fetched one at a time, for work that needs few of many."""

from collections.abc import Callable
from functools import cache
from typing import Generic, Protocol, TypeVar

T_co = TypeVar("T_co", covariant=True)


class ByIri(Protocol[T_co]):
    """What a `dict` and a `Fetching` have in common."""

    def get(self, iri: str, /) -> T_co | None: ...


class Fetching(Generic[T_co]):
    def __init__(self, fetch: Callable[[str], T_co | None]) -> None:
        self._fetch = cache(fetch)

    def get(self, iri: str, /) -> T_co | None:
        return self._fetch(iri)
