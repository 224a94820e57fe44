"""A snapshot checked against the shapes."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

import pyoxigraph as ox

from kg.core import knowledge
from kg.core.errors import InputError, KgError
from kg.core.graph import LocalGraph, RdfTerm
from kg.core.namespaces import KG, RDF, SH
from kg.core.snapshot import Snapshot
from kg.core.text import fold
from kg.services.validation.judging import (
    NodeLabels,
    is_only_sparql,
    pyshacl_results,
    query_results,
)
from kg.services.validation.report import SEVERITIES, Finding, Report, Severity, ShapeResult
from kg.services.validation.screening import Targets, suspects
from kg.services.validation.shapes import (
    DEFAULT_PROFILE,
    ShapeRule,
    bundled_shapes,
    rules_of,
    user_shapes,
)

_SEVERITY: dict[ox.NamedNode, Severity] = {SH.Warning: "warning", SH.Info: "info"}


def validate(
    snapshot: Snapshot,
    *,
    profile: str = DEFAULT_PROFILE,
    shapes: Iterable[Path] = (),
    rules: Sequence[str] | None = None,
) -> Report:
    """Check the bundled shapes of `profile` and the user's `shapes`.

    `rules` keeps only the shapes whose name starts with one of its items.
    """
    graph = snapshot.graph
    if not isinstance(graph, LocalGraph):
        raise KgError("a remote store cannot be validated in place: `kg harvest` it first")
    chosen = [*_bundled_rules(profile), *_user_rules([Path(path) for path in shapes])]
    if rules is not None:
        chosen = [rule for rule in chosen if rule.name.startswith(tuple(rules))]
    checker = Checker(graph)
    findings = [
        _finding(rule, result, checker.labels)
        for rule in chosen
        for result in checker.results(rule)
        if not (rule.source and _is_bundled(graph, result.focus))
    ]
    findings.sort(key=_order)
    return Report(findings, {rule.name: rule.titles for rule in chosen}, profile)


def default_report(snapshot: Snapshot) -> Report:
    """For `snapshot.cached`."""
    return validate(snapshot)


class Checker:
    """Gives what pySHACL would for a rule, by the quickest way that is safe for it."""

    def __init__(self, graph: LocalGraph) -> None:
        self.labels = NodeLabels(graph.store)
        self._graph = graph
        self._targets = Targets(graph)

    def results(self, rule: ShapeRule) -> Iterator[ShapeResult]:
        try:
            targets = self._targets.of(rule.shape)
            if targets is None:
                yield from pyshacl_results(self._graph, rule.shape, None)
            elif targets and not rule.source and is_only_sparql(rule.shape):
                yield from query_results(self._graph, rule.shape, targets, self.labels)
            elif targets:
                focus = suspects(self._graph, rule.shape, targets)
                yield from pyshacl_results(self._graph, rule.shape, focus)
        # An ill-formed shape makes pySHACL raise errors of many unrelated types.
        except Exception as error:
            if not rule.source:
                raise
            raise InputError(rule.source, _cause(error), f"shape {rule.name}") from error


@cache
def _bundled_rules(profile: str) -> list[ShapeRule]:
    return list(rules_of(bundled_shapes(profile)))


def _user_rules(paths: list[Path]) -> list[ShapeRule]:
    if not paths:
        return []
    source = ", ".join(map(str, paths))
    graph = user_shapes(paths)
    try:
        rules = list(rules_of(graph, source))
    except RuntimeError as error:
        raise InputError(source, _cause(error)) from error
    if not rules:
        raise InputError(source, "no shape here has a target, so nothing would be checked")
    return rules


def _cause(error: Exception) -> str:
    return " ".join(str(getattr(error, "message", error)).split())


def _is_bundled(graph: LocalGraph, node: RdfTerm) -> bool:
    """A user's shape on skos:Concept is not meant for the frame or the classifications."""
    if not isinstance(node, ox.NamedNode) or node not in _bundled_resources():
        return False
    return all(ox.Quad(node, RDF.type, c) not in graph.store for c in (KG.Heading, KG.Notation))


@cache
def _bundled_resources() -> set[object]:
    files = knowledge.ontology_files()
    return {quad.subject for path in files for quad in ox.parse(path=path)}


def _finding(rule: ShapeRule, result: ShapeResult, labels: NodeLabels) -> Finding:
    label = labels.of(result.focus)
    messages = {
        language: f"« {label} » : {text}" if language == "fr" else f"“{label}”: {text}"
        for language, text in (result.messages or {"": rule.name}).items()
    }
    has_value = result.value is not None and result.value != result.focus
    return Finding(
        focus=result.focus.value,
        label=label,
        rule=rule.name,
        severity=_SEVERITY.get(result.severity, "violation"),
        messages=messages,
        value=result.value.value if has_value and result.value else None,
        result=result,
    )


def _order(finding: Finding) -> tuple[int, str, str, str, str, str]:
    rank = SEVERITIES.index(finding.severity)
    value, message = finding.value or "", finding.message()
    return rank, finding.rule, fold(finding.label), finding.focus, value, message
