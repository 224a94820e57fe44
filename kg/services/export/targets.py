"""The label and kind of every heading that a link may point at."""

from typing import NamedTuple

from kg.core import knowledge
from kg.core.snapshot import Snapshot

# data.bnf.fr's schemes are named after the INTERMARC tags.
_UNIMARC_TAGS = {
    "160": "200", "161": "210", "163": "240", "164": "230", "165": "230", "167": "215",
    "141": "230", "144": "240", "145": "240", "100": "200", "110": "210", "170": "215",
}  # fmt: skip


class Target(NamedTuple):
    label: str = ""
    tag: str = "250"  # the UNIMARC heading's
    is_rameau: bool = True


def link_targets(snapshot: Snapshot) -> dict[str, Target]:
    targets: dict[str, Target] = {}
    for row in snapshot.graph.select(knowledge.query("export/headings")):
        tag = row["tag"].value if row["tag"] else row["group"].value[-3:] if row["group"] else ""
        tag = tag if tag.startswith("2") and tag.isdigit() else _UNIMARC_TAGS.get(tag, "250")
        target = Target(row["label"].value, tag, row["isRameau"].value == "true")
        # Rows come in no order, and links may cite one record under several labels.
        targets[row["concept"].value] = min(target, targets.get(row["concept"].value, target))
    return targets
