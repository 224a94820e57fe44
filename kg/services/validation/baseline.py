"""Findings that a team already knows of, read from an earlier report."""

import json
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.errors import InputError
from kg.core.graph import LocalGraph
from kg.formats.encodings.unicode import decode_unicode
from kg.formats.inputs import open_path
from kg.services.validation.report import Report

# Focus, rule and value. Not the message or the label: a reworded finding is not a new one.
Key: TypeAlias = tuple[str, str, str | None]

_EXPECTED = "a baseline is a report from `kg validate --format json` or `--format turtle`"


def read_baseline(path: Path) -> Counter[Key]:
    with open_path(path) as file:
        text = decode_unicode(file.read(), str(path))
    try:
        is_json = text.lstrip().startswith(("[", "{"))
        return Counter(_json_keys(text) if is_json else _turtle_keys(text))
    except (ValueError, SyntaxError, RecursionError) as error:
        raise InputError(str(path), f"{_EXPECTED} ({error})") from error
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(str(path), _EXPECTED) from error


def _json_keys(text: str) -> list[Key]:
    return [(item["focus"], item["rule"], item.get("value")) for item in json.loads(text)]


def _turtle_keys(text: str) -> Iterator[Key]:
    store = ox.Store()
    store.extend(ox.parse(text, ox.RdfFormat.TURTLE))
    rows = list(LocalGraph(store).select(knowledge.query("validation/baseline")))
    if not rows:
        raise ValueError("it holds no sh:ValidationReport")
    for row in rows:
        if row["focus"]:
            yield row["focus"].value, row["rule"].value, row["value"] and row["value"].value


def only_new(report: Report, baseline: Counter[Key]) -> Report:
    left = baseline.copy()
    new = []
    for finding in report.findings:
        key = finding.focus, finding.rule, finding.value
        left[key] -= 1
        if left[key] < 0:
            new.append(finding)
    return replace(report, findings=new, known=len(report.findings) - len(new))
