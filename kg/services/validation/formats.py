"""A report written for people, for CI, and for other RDF tools."""

import json
from collections.abc import Iterator
from typing import BinaryIO
from xml.etree import ElementTree

import jinja2
import pyoxigraph as ox

from kg.core.namespaces import KG, PREFIXES, RDF, SH, SHAPE
from kg.core.text import printable
from kg.core.translation import Message, _, joined, pgettext
from kg.formats.tables.writing import write_csv
from kg.services.validation.report import Report, reaches

_COLUMNS = ("severity", "rule", "label", "message", "focus", "value")
_SEVERITIES = {
    "violation": pgettext("report", "violation"),
    "warning": pgettext("report", "warning"),
    "info": pgettext("report", "information"),
}
_COUNTS = _("Violations: {violation:,}. Warnings: {warning:,}. Information: {info:,}.")


def totals(report: Report, language: str | None = None) -> str:
    """The line that sums a report up. Without a language, it is a message to translate later."""
    sentences = [_COUNTS.fill(**report.counts), _("Profile: {name}.", name=report.profile)]
    if report.known:
        sentences.append(_("Already in the baseline: {count:,}.", count=report.known))
    line = joined(sentences, " ")
    return line.get(language) if language else line


def write_text(report: Report, out: BinaryIO, *, language: str, limit: int) -> None:
    """Writes the findings by rule: at most `limit` of each, or all if `limit` is 0."""
    for (severity, rule), findings in report.by_rule.items():
        title = report.title(rule, language)
        lines = [f"{_SEVERITIES[severity].get(language).upper()} {rule}: {title} ({len(findings)})"]
        shown = findings[: limit or None]
        lines += (f"  {finding.message(language)}\n    {finding.focus}" for finding in shown)
        if more := len(findings) - len(shown):
            notice = _("and {more:,} more (--limit 0 lists all)", more=more)
            lines.append(f"  {notice.get(language)}")
        out.write(printable("\n".join(lines) + "\n\n").encode())
    out.write(f"{totals(report, language)}\n".encode())


def write_json(report: Report, out: BinaryIO, *, language: str) -> None:
    """Writes one finding on each line, so that two baselines are easy to compare."""
    items = (json.dumps(f.as_json(language), ensure_ascii=False) for f in report.findings)
    out.write(("[" + ",".join(f"\n{item}" for item in items) + "\n]\n").encode())


def write_table(report: Report, out: BinaryIO, *, language: str) -> None:
    items = (finding.as_json(language) for finding in report.findings)
    write_csv(out, _COLUMNS, ([item[column] or "" for column in _COLUMNS] for item in items))


def write_junit(report: Report, out: BinaryIO, *, language: str, fail_on: str) -> None:
    """Writes a test for each rule, which fails if the rule's findings would fail the run."""
    found = {rule: report.select(rule=rule) for rule in sorted(report.titles)}
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=f"kg validate ({report.profile})")
    for rule, findings in found.items():
        case = ElementTree.SubElement(suite, "testcase", classname="shapes", name=rule)
        if not findings:
            continue
        if any(reaches(finding.severity, fail_on) for finding in findings):
            message = printable(f"{report.title(rule, language)} ({len(findings)})")
            attributes = {"type": findings[0].severity, "message": message}
            detail = ElementTree.SubElement(case, "failure", attributes)
        else:
            detail = ElementTree.SubElement(case, "system-out")
        detail.text = printable("\n".join(f"{f.message(language)} <{f.focus}>" for f in findings))
    failures = len(suite.findall("testcase/failure"))
    for element in (root, suite):
        element.attrib |= {"tests": str(len(found)), "failures": str(failures), "errors": "0"}
    ElementTree.indent(root)
    out.write(ElementTree.tostring(root, "utf-8", xml_declaration=True) + b"\n")


def write_html(report: Report, out: BinaryIO, *, language: str) -> None:
    """Writes one page that needs no other file."""
    loader = jinja2.PackageLoader("kg.services.validation", "")
    environment = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True)
    environment.globals["_"] = lambda text, **gaps: Message(text, gaps).get(language)
    page = environment.get_template("report.html").generate(
        report=report, language=language, severities=_SEVERITIES, totals=totals(report, language)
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
