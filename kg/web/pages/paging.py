"""The pages of a long list."""

from dataclasses import dataclass

PAGE_SIZE = 100


@dataclass(frozen=True, slots=True)
class Pager:
    total: int
    offset: int
    size: int = PAGE_SIZE

    @classmethod
    def within(cls, total: int, offset: int, size: int = PAGE_SIZE) -> "Pager":
        """The page that holds `offset`, or the last page if the list has since become shorter."""
        return cls(total, min(offset, max(total - 1, 0)) // size * size, size)

    @property
    def end(self) -> int:
        return min(self.offset + self.size, self.total)

    @property
    def number(self) -> int:
        return self.offset // self.size + 1

    @property
    def numbers(self) -> list[int | None]:
        """The pages worth a link, with None for each gap.

        >>> Pager(5000, 2000).numbers
        [1, None, 19, 20, 21, 22, 23, None, 50]
        """
        last = -(-self.total // self.size)
        near = range(max(self.number - 2, 1), min(self.number + 2, last) + 1)
        before = [1, None][: near.start - 1]
        after = [None, last][max(2 - (last - near.stop + 1), 0) :]
        return [*before, *near, *after]
