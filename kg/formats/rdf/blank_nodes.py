"""Blank nodes, kept with the resource that uses them and named the same on every load."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator

# Literals and IRIs are matched only to be stepped over.
_BLANK_NODE = re.compile(r'"(?:[^"\\]|\\.)*"|<[^<>\s]*>|(_:[^\s)]+)')


def _blank_nodes(statement: str) -> list[str]:
    return [node for node in _BLANK_NODE.findall(statement) if node]


class BlankNodes:
    """Holds a file's statements with blank nodes until the whole of each is known."""

    def __init__(self) -> None:
        self._statements: dict[str, list[str]] = defaultdict(list)
        self._names: dict[str, str] = {}

    def hold(self, subject: str, statement: str) -> bool:
        """Keep `statement` if it has a blank node."""
        if not _blank_nodes(statement):
            return False
        self._statements[subject].append(statement)
        return True

    def by_owner(self, file_iri: str) -> Iterator[tuple[str, list[str]]]:
        """Each IRI with the statements that it reaches. The file owns those that none reaches."""
        for subject, statements in self._statements.items():
            if not subject.startswith("_:"):
                yield subject, self._closure(subject, statements)
        unowned = [
            statement
            for subject, statements in self._statements.items()
            if subject.startswith("_:") and subject not in self._names
            for statement in statements
        ]
        if unowned:
            yield file_iri, self._closure("", unowned)

    def _closure(self, owner: str, statements: list[str]) -> list[str]:
        reached = list(statements)
        nodes: dict[str, None] = {}
        for statement in reached:
            for node in _blank_nodes(statement):
                if node not in nodes:
                    nodes[node] = None
                    reached += self._statements.get(node, ())
        content = "".join(_BLANK_NODE.sub(lambda m: "" if m[1] else m[0], s) for s in reached)
        digest = hashlib.sha256((owner + content).encode()).hexdigest()[:24]
        for position, node in enumerate(nodes):
            self._names.setdefault(node, f"_:b{digest}n{position}")
        return [
            _BLANK_NODE.sub(lambda match: self._names.get(match[1], match[0]), statement)
            for statement in dict.fromkeys(reached)
        ]
