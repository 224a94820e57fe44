"""State on a worksheet all that is known of a heading. The rules decide what it is worth."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from kg.subjects.domains.concepts import Codes
from kg.subjects.domains.glossary import LoadedGlossary
from kg.subjects.domains.keys import usage_keys
from kg.subjects.domains.usage import Usage
from kg.subjects.domains.worksheet import Mention, Worksheet
from kg.subjects.headings.analysis import Analyser, HeadingAnalysis, label_key
from kg.subjects.headings.lexicon import WORD, Lexicon
from kg.subjects.headings.parse import Heading, Role, parse_heading
from kg.subjects.headings.phrases import PhraseReader
from kg.subjects.headings.senses import NoGlossary, Sense, Slot
from kg.subjects.headings.spelling import key_of, words_of

VARIANTS_READ = 8
NOTES_READ = 3
NOTE_WORDS_READ = 30
# Rarer codes are left off the worksheet.
LEAST_SHARE = 0.2

_COUNTED = (Slot.UNREAD, Slot.ADJECTIVE, Slot.COMPLEMENT, Slot.SPECIFIER, Slot.COORDINATE)
_TELLING = frozenset(Slot) - {Slot.UNREAD, Slot.AFFIX, Slot.COMPLEMENT}


class Shares(NamedTuple):
    """A number of coded concepts, and the part of them that has each of their common codes."""

    total: int
    ratios: tuple[tuple[str, float], ...]

    @classmethod
    def of(cls, total: int, by_code: Mapping[str, int]) -> "Shares":
        common = ((code, n) for code, n in by_code.items() if n and n >= LEAST_SHARE * total)
        return cls(total, tuple((code, round(n / total, 2)) for code, n in common))


class Neighbour(NamedTuple):
    """A linked concept. A label typed by the user has no `iri`.

    A broader term that stands for its family has in `below` how its narrower terms are coded.
    """

    iri: str
    label: str
    codes: Codes = ()
    below: Shares | None = None


Ancestors = Mapping[Neighbour, Iterable[Neighbour]]


class HeadingReader:
    """The word lists and the usage index, as one heading is allowed to see them."""

    def __init__(self, lexicon: Lexicon, usage: Usage, *, is_french: bool = True) -> None:
        self.usage = usage
        self.glossary = LoadedGlossary(usage, lexicon) if is_french else None
        lexicon = lexicon if is_french else Lexicon()
        self.analyser = Analyser(lexicon, self.glossary or NoGlossary())
        # Notes are prose: a loaded vocabulary has a heading for almost any of their words.
        self.prose = PhraseReader(lexicon, NoGlossary())
        self._lexicon = lexicon

    def knows_a_word_of(self, text: str) -> bool:
        words = words_of(text)
        is_listed = any(self._lexicon.matches(words, start) for start in range(len(words)))
        return is_listed or bool(self.glossary and self.glossary.heading(key_of(text)))


@dataclass(slots=True)
class Case:
    """A heading to code. Its `links` go by `has:` property."""

    heading: Heading
    reader: HeadingReader
    iri: str = ""
    variants: Sequence[str] = ()
    notes: Sequence[str] = ()
    dewey: Sequence[Sense] = ()
    links: dict[str, list[Neighbour]] = field(default_factory=dict)


def state_case(sheet: Worksheet, case: Case, number: int) -> str:
    node = sheet.new_node(number)
    analysis = case.reader.analyser.analyse(case.heading)
    sheet.link(node, "has:kind", f"{WORD.iri}{analysis.kind.value}Heading")
    for slot, term in analysis.uses:
        sheet.link(node, f"has:{slot}", _term(sheet, term))
    if epithet := _epithet(analysis):
        sheet.link(node, "has:epithet", _term(sheet, epithet))
    if analysis.kind in (Role.NAME, Role.TITLE):
        sheet.link(node, "has:name", _term(sheet, Sense(analysis.parts[0].part.name)))
    for term in case.dewey:
        sheet.link(node, "has:dewey", _term(sheet, term))
    if glossary := case.reader.glossary:
        key = label_key(case.heading.parts)
        if same := glossary.heading(key):
            sheet.link(node, "has:sameLabel", _term(sheet, same.spelt(case.heading.label)))
        elif key and (same := glossary.variant(key)):
            sheet.link(node, "has:sameVariant", _term(sheet, same.spelt(case.heading.label)))
    _state_usage(sheet, node, analysis, case.reader)
    if (case.variants or case.notes) and not _is_fully_read(analysis):
        _state_variants_and_notes(sheet, node, case, analysis)
    for link, neighbours in case.links.items():
        name = f"has:{link}"
        for neighbour in neighbours:
            sheet.link(node, name, _neighbour(sheet, neighbour))
    if "uncodedBroader" in case.links:
        sheet.add(node, "has:identity", case.iri)
    return node


def state_ancestry(sheet: Worksheet, ancestry: Ancestors) -> None:
    """The broader terms of uncoded ancestors, up to the coded ones."""
    for ancestor, parents in ancestry.items():
        node = _neighbour(sheet, ancestor)
        for parent in parents:
            above = _neighbour(sheet, parent)
            sheet.link(node, "has:codedAbove" if parent.codes else "has:above", above)
            if parent.codes:
                sheet.add(above, "has:identity", parent.iri)


def _epithet(analysis: HeadingAnalysis) -> Sense | None:
    """An unknown word that ends the head, where an adjective would stand: "Contes gbaya"."""
    unread = analysis.terms(Slot.UNREAD)
    if analysis.kind is not Role.TOPIC or len(unread) != 1 or not unread[0].text.islower():
        return None
    known = [term.text for slot, term in analysis.uses if slot in (Slot.HEAD, Slot.ADJECTIVE)]
    is_last = key_of(analysis.parts[0].part.name) == key_of(" ".join([*known, unread[0].text]))
    return unread[0] if known and is_last else None


def _is_fully_read(analysis: HeadingAnalysis) -> bool:
    if analysis.kind is Role.PLACE:
        return all(place.zones for place in analysis.terms(Slot.PLACE))
    heads = analysis.terms(Slot.HEAD)
    is_precise = any(head.codes and "Vague" not in head.kinds for head in heads)
    return is_precise and not analysis.terms(Slot.UNREAD)


def _state_variants_and_notes(
    sheet: Worksheet, node: str, case: Case, analysis: HeadingAnalysis
) -> None:
    seen = {term.text.lower() for _, term in analysis.uses}

    def state(link: str, terms: Iterable[Sense]) -> None:
        for term in terms:
            if (term.codes or "Ancient" in term.kinds) and term.text.lower() not in seen:
                seen.add(term.text.lower())
                sheet.link(node, link, _term(sheet, term))

    # The variants of a name or a title are only other spellings.
    is_named = analysis.kind in (Role.NAME, Role.TITLE)
    for variant in () if is_named else case.variants[:VARIANTS_READ]:
        if case.reader.knows_a_word_of(variant):
            uses = case.reader.analyser.analyse(parse_heading(variant)).uses
            state("has:variantTerm", (term for slot, term in uses if slot in _TELLING))
    for note in case.notes[:NOTES_READ]:
        words = words_of(note[: NOTE_WORDS_READ * 20])[:NOTE_WORDS_READ]
        read = case.reader.prose.read(words, Slot.HEAD)
        terms = [term for slot, term in read if slot is not Slot.AFFIX]
        trade = next((term for term in terms if term.codes and "Person" in term.kinds), None)
        # A note on a person opens with the trade that they are known for.
        if trade and analysis.kind is Role.NAME:
            state("has:noteTerm", [trade])
            return
        state("has:noteTerm", terms)


def _state_usage(
    sheet: Worksheet, node: str, analysis: HeadingAnalysis, reader: HeadingReader
) -> None:
    """A word that is itself a loaded heading needs no count, and a nationality tells nothing."""
    words = {
        term.text: term
        for slot, term in analysis.uses
        if slot in _COUNTED and not term.concept and term.kinds.isdisjoint(("National", "Language"))
    }
    has_loaded_head = any(head.concept for head in analysis.terms(Slot.HEAD))
    for key, text in usage_keys(analysis).items():
        kind = key.partition(":")[0]
        term = words.get(text) if kind == "word" else None
        if (kind == "word" and not term) or (kind == "head" and has_loaded_head):
            continue
        if tally := reader.usage.get(key):
            found = sheet.nodes.get((key, text, term, reader))
            if found is None:
                found = sheet.new_node(
                    (key, text, term, reader), Mention(text, tuple(tally.examples))
                )
                _describe_shares(sheet, found, Shares.of(tally.total, tally.by_code()))
                if term:
                    sheet.link(found, "has:usageOf", _term(sheet, term))
            sheet.link(node, f"has:{kind}Usage", found)


def _describe_shares(sheet: Worksheet, node: str, shares: Shares) -> None:
    sheet.add(node, "has:count", shares.total)
    for key in shares.ratios:
        share = sheet.nodes.get(key)
        if share is None:
            share = sheet.new_node(key)
            sheet.add(share, "has:shareOf", key[0])
            sheet.add(share, "has:ratio", key[1])
        sheet.link(node, "has:share", share)


def _neighbour(sheet: Worksheet, neighbour: Neighbour) -> str:
    node = sheet.nodes.get(neighbour)
    if node is None:
        cue = Mention(neighbour.label or neighbour.iri, (neighbour.iri,) if neighbour.iri else ())
        node = sheet.new_node(neighbour, cue)
        for code in neighbour.codes:
            sheet.add(node, "has:code", code)
        if neighbour.below:
            _describe_shares(sheet, node, neighbour.below)
    return node


def _term(sheet: Worksheet, term: Sense) -> str:
    if node := sheet.nodes.get(term):
        return node
    node = sheet.new_node(term, Mention(term.text, (term.concept,) if term.concept else ()))
    sheet.add(node, "word:text", term.text.lower())
    for kind in term.kinds:
        sheet.add_class(node, f"word:{kind}")
    for code in term.codes:
        sheet.add(node, "word:code", code)
    for zone in term.zones:
        sheet.link(node, "word:zone", WORD.iri + zone)
    if term.concept:
        sheet.add_class(node, "word:Loaded")
    if term.listed and term.listed != term.codes:
        sheet.add(node, "word:listedAs", " ".join(term.listed))
    if term.years and term.years.start is not None:
        sheet.add(node, "word:start", term.years.start)
    if term.years and term.years.end is not None:
        sheet.add(node, "word:end", term.years.end)
    return node
