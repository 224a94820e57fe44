"""A report written for people, for CI, and for other RDF tools."""

import json
from collections.abc import Iterator
from typing import BinaryIO
from xml.etree import ElementTree

import jinja2
import pyoxigraph as ox

from kg.core.namespaces import KG, PREFIXES, RDF, SH, SHAPE
from kg.core.text import printable
from kg.formats.tables.writing import write_csv
from kg.services.validation.report import Finding, Report, reaches

_COLUMNS = ("severity", "rule", "label", "message", "focus", "value")
_WORDS = {
    "en": {
        "title": "Validation report",
        "violation": "violation",
        "warning": "warning",
        "info": "information",
        "totals": "Violations: {:,}. Warnings: {:,}. Information: {:,}.",
        "profile": "Profile: {}.",
        "known": "Already in the baseline: {:,}.",
        "more": "and {:,} more (--limit 0 lists all)",
    },
    "fr": {
        "title": "Rapport de validation",
        "violation": "violation",
        "warning": "avertissement",
        "info": "information",
        "totals": "Violations : {}. Avertissements : {}. Informations : {}.",
        "profile": "Profil : {}.",
        "known": "Déjà dans le rapport de référence : {}.",
        "more": "et {} de plus (--limit 0 pour tout voir)",
    },
}


def totals(report: Report, language: str = "en") -> str:
    words = _WORDS[language]
    sentences = [
        words["totals"].format(*report.counts.values()),
        words["profile"].format(report.profile),
    ]
    if report.known:
        sentences.append(words["known"].format(report.known))
    return " ".join(sentences)


def write_text(report: Report, out: BinaryIO, *, language: str, limit: int) -> None:
    """Grouped by rule, with at most `limit` findings of each; 0 is no limit."""
    words = _WORDS[language]
    for (severity, rule), findings in report.by_rule.items():
        title = report.title(rule, language)
        lines = [f"{words[severity].upper()} {rule}: {title} ({len(findings)})"]
        shown = findings[: limit or None]
        lines += (f"  {finding.message(language)}\n    {finding.focus}" for finding in shown)
        if len(shown) < len(findings):
            lines.append("  " + words["more"].format(len(findings) - len(shown)))
        out.write(printable("\n".join(lines) + "\n\n").encode())
    out.write(f"{totals(report, language)}\n".encode())


def write_json(report: Report, out: BinaryIO, *, language: str) -> None:
    """A finding a line, so that a baseline diffs well."""
    items = (json.dumps(f.as_json(language), ensure_ascii=False) for f in report.findings)
    out.write(("[" + ",".join(f"\n{item}" for item in items) + "\n]\n").encode())


def write_table(report: Report, out: BinaryIO, *, language: str) -> None:
    items = (finding.as_json(language) for finding in report.findings)
    write_csv(out, _COLUMNS, ([item[column] or "" for column in _COLUMNS] for item in items))


def write_junit(report: Report, out: BinaryIO, *, language: str, fail_on: str) -> None:
    """A test for each rule. It fails when its findings would fail the run."""
    found: dict[str, list[Finding]] = {rule: [] for rule in sorted(report.titles)}
    for finding in report.findings:
        found[finding.rule].append(finding)
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=f"kg validate ({report.profile})")
    for rule, findings in found.items():
        case = ElementTree.SubElement(suite, "testcase", classname="shapes", name=rule)
        if not findings:
            continue
        if any(reaches(finding.severity, fail_on) for finding in findings):
            message = printable(f"{report.title(rule, language)} ({len(findings)})")
            detail = ElementTree.SubElement(
                case, "failure", type=findings[0].severity, message=message
            )
        else:
            detail = ElementTree.SubElement(case, "system-out")
        detail.text = printable("\n".join(f"{f.message(language)} <{f.focus}>" for f in findings))
    failures = len(suite.findall("testcase/failure"))
    for element in (root, suite):
        element.attrib |= {"tests": str(len(found)), "failures": str(failures), "errors": "0"}
    ElementTree.indent(root)
    out.write(ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n")


def write_html(report: Report, out: BinaryIO, *, language: str) -> None:
    """One page that needs no other file."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("kg.services.validation", ""), autoescape=True, trim_blocks=True
    )
    page = environment.get_template("report.html").generate(
        report=report, language=language, words=_WORDS[language], totals=totals(report, language)
    )
    out.writelines(piece.encode() for piece in page)


def write_turtle(report: Report, out: BinaryIO) -> None:
    """The W3C validation report, with messages in every language."""
    prefixes = {"sh": SH.iri, "shape": SHAPE.iri} | {p: PREFIXES[p] for p in ("kg", "skos")}
    ox.serialize(_report_triples(report), out, ox.RdfFormat.TURTLE, prefixes=prefixes)


def _report_triples(report: Report) -> Iterator[ox.Triple]:
    root = ox.BlankNode("report")
    nodes = [ox.BlankNode(f"result{number}") for number in range(len(report.findings))]
    yield ox.Triple(root, RDF.type, SH.ValidationReport)
    yield ox.Triple(root, SH.conforms, ox.Literal(not nodes))
    yield from (ox.Triple(root, SH.result, node) for node in nodes)
    for node, finding in zip(nodes, report.findings, strict=True):
        result = finding.result
        properties = {
            RDF.type: SH.ValidationResult,
            SH.focusNode: result.focus,
            SH.resultSeverity: result.severity,
            SH.sourceShape: result.shape,
            SH.sourceConstraintComponent: result.component,
            SH.resultPath: result.path,
            SH.value: result.value,
            KG.ruleName: ox.Literal(finding.rule),
        }
        yield from (ox.Triple(node, name, term) for name, term in properties.items() if term)
        for language, text in sorted(finding.messages.items()):
            yield ox.Triple(node, SH.resultMessage, ox.Literal(text, language=language or None))
        yield from result.path_triples
