"""What a load tells its caller, as it goes and at the end."""

from dataclasses import dataclass

from kg.store.options import ReadReport


@dataclass
class LoadReport(ReadReport):
    """What a load did. The four numbers count resources: concepts, records, schemes..."""

    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    older: int = 0
    """Left out, because the store holds a newer version."""


class Progress:
    """Hears how a load advances. This one shows nothing."""

    def reading(self, total_bytes: int | None) -> None:
        pass

    def advance(self, size: int) -> None:
        pass

    def read(self, report: LoadReport) -> None:
        pass

    def step(self, name: str) -> None:
        pass
