"""Findings that a team already knows of, read from an earlier report."""

import json
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.causes import library_cause
from kg.core.errors import InputError
from kg.core.graph import LocalGraph
from kg.core.namespaces import BASE
from kg.core.translation import _
from kg.formats.encodings.unicode import decode_unicode
from kg.formats.inputs import open_path
from kg.services.validation.report import Report

# A finding is known by its focus, rule and value, so that rewording it does not make it new.
Key: TypeAlias = tuple[str, str, str | None]

_LOCAL_DIGEST = re.compile(rf"^({re.escape(BASE)}(?:record|authority)/[^/]+)-[0-9a-f]{{12}}\b")
_EXPECTED = _("a baseline is a report from `kg validate --format json` or `--format turtle`")


def read_baseline(path: Path) -> Counter[Key]:
    with open_path(path) as file:
        text = decode_unicode(file.read(), str(path))
    try:
        if text.lstrip().startswith(("[", "{")):
            items = json.loads(text)
            return Counter(_key(item["focus"], item["rule"], item.get("value")) for item in items)
        return Counter(_turtle_keys(text))
    except (ValueError, SyntaxError, RecursionError) as error:
        cause = _("{expected} ({detail})", expected=_EXPECTED, detail=library_cause(error))
        raise InputError(str(path), cause) from error
    except (KeyError, TypeError, AttributeError) as error:
        raise InputError(str(path), _EXPECTED) from error


def _key(focus: str, rule: str, value: str | None) -> Key:
    """A local record is known by its number, as the rest of its IRI differs between releases."""
    return _LOCAL_DIGEST.sub(r"\1", focus), rule, value and _LOCAL_DIGEST.sub(r"\1", value)


def _turtle_keys(text: str) -> list[Key]:
    store = ox.Store()
    store.extend(ox.parse(text, ox.RdfFormat.TURTLE))
    rows = list(LocalGraph(store).select(knowledge.query("validation/baseline")))
    if not rows:
        raise ValueError(_("it holds no sh:ValidationReport"))
    results = (row for row in rows if row["focus"])
    return [
        _key(r["focus"].value, r["rule"].value, r["value"] and r["value"].value) for r in results
    ]


def only_new(report: Report, baseline: Counter[Key]) -> Report:
    left = baseline.copy()
    new = []
    for finding in report.findings:
        key = _key(finding.focus, finding.rule, finding.value)
        left[key] -= 1
        if left[key] < 0:
            new.append(finding)
    return replace(report, findings=new, known=len(report.findings) - len(new))
