"""A seeded vocabulary shaped like data.bnf.fr's 2024 RAMEAU dump. Its words are made up."""

import random
from dataclasses import dataclass, field
from pathlib import Path

from pyoxigraph import Literal

from kg.core.namespaces import BNF_ONTO, BNF_SCHEME, DCTERMS, OWL, RDF, RDFS, SKOS, XSD

# Statements for each concept in that dump. Codes make up the rest of its 1.89 close matches.
BROADER, RELATED, VARIANTS = 0.91, 0.60, 1.69
MATCHES = {"closeMatch": 0.7, "exactMatch": 0.72, "relatedMatch": 0.31}
NOTES = {"scopeNote": 0.17, "note": 0.25, "editorialNote": 0.41}
SECOND_GROUP, DOMAINE, CAPTION = 0.15, 0.62, 0.5
UNCODED, FAULTY = 0.2, 0.01

CONCEPT = "http://bench.example/concept/"
ROOTS = {
    "Art": "700", "Musique": "780", "Droit": "340", "Littérature": "801", "Religion": "200",
    "Médecine": "610", "Agriculture": "630", "Cinéma": "791", "Philosophie": "100",
    "Architecture": "720", "Chimie": "540", "Éducation": "370", "Informatique": "621",
    "Zoologie": "590", "Botanique": "580", "Commerce": "330", "Sports": "793", "Physique": "530",
}  # fmt: skip
ADJECTIVES = {
    "militaire": "355", "chrétien": "200", "romain": "930", "baoulé": "390", "danois": None,
    "médiéval": None, "africain": None, "baroque": None,
}  # fmt: skip
SUBDIVISIONS = {
    "Histoire": None, "Bibliographie": "020", "Droit": "340", "Aspect psychologique": "150",
    "Dans l'art": "700", "Étude et enseignement": "370", "19e siècle": None, "1945-1970": None,
}  # fmt: skip
COUNTRIES = {"France": "912", "Italie": "914", "Suède": "914", "Chine": "915", "Brésil": "915"}
SYLLABLES = [c + v for c in [*"bcdfglmnprstv", "ch", "tr", "pl"] for v in [*"aeioué", "an", "ou"]]


@dataclass
class Heading:
    number: int
    label: str
    word: str
    codes: set[str]
    kind: str = "r166"
    broader: list["Heading"] = field(default_factory=list)
    narrower: list["Heading"] = field(default_factory=list)
    related: list["Heading"] = field(default_factory=list)
    extra: list[tuple[object, object]] = field(default_factory=list)

    @property
    def iri(self):
        return f"{CONCEPT}{self.number}"


class Generator:
    def __init__(self, seed, year=None):
        self.year = year
        self.random = random.Random(seed)
        self.headings = []
        self.terms = []
        self.labels = set()

    def word(self):
        return "".join(self.random.choices(SYLLABLES, k=self.random.randint(3, 4))).capitalize()

    def times(self, mean):
        return range(int(mean) + (self.random.random() < mean % 1))

    def pick(self, table):
        return self.random.choice(list(table.items()))

    def add(self, label, word, codes, kind="r166"):
        heading = Heading(10_000_000 + len(self.headings), label, word, codes - {None}, kind)
        self.headings.append(heading)
        self.labels.add(label)
        return heading

    def grow(self, size):
        self.terms = [self.add(label, label, {code}) for label, code in ROOTS.items()]
        while len(self.headings) < size:
            # Half the draws favour early terms, which gives a few very large families.
            draw = self.random.random() ** self.random.choice((1, 3))
            parent = self.terms[int(draw * len(self.terms))]
            label, word, codes, kind = self.variation(parent)
            if label in self.labels:
                continue
            heading = self.add(label, word, codes, kind)
            if word != parent.word and kind == "r166":
                self.terms.append(heading)
            self.link(heading, parent)

    def variation(self, parent):
        word, codes, draw = self.word(), parent.codes, self.random.random()
        if draw < 0.3:
            return word, word, codes, "r166"
        if draw < 0.4:
            qualifier, code = self.pick(ROOTS)
            return f"{word} ({qualifier.lower()})", word, {code}, "r166"
        if draw < 0.55:
            adjective, code = self.pick(ADJECTIVES)
            return f"{parent.word} {adjective}", parent.word, codes | {code}, "r166"
        if draw < 0.6:
            other, code = self.pick(ROOTS)
            return f"{parent.word} et {other.lower()}", parent.word, codes | {code}, "r166"
        if draw < 0.73:
            subdivision, code = self.pick(SUBDIVISIONS)
            return f"{parent.word} -- {subdivision}", parent.word, codes | {code}, "r166"
        country, code = self.pick(COUNTRIES)
        if draw < 0.8:
            return f"{parent.word} -- {country}", parent.word, codes, "r166"
        return f"{word} ({country})", word, {code}, "r167"

    def link(self, heading, parent):
        draw = self.random.random()
        # A quarter have no broader term, and some have two.
        parents = [parent] if draw < 0.75 else []
        if draw < BROADER - 0.75:
            parents.append(self.random.choice(self.terms[:-1]))
        for broader in {p.number: p for p in parents}.values():
            heading.broader.append(broader)
            broader.narrower.append(heading)
        for _ in self.times(RELATED / 2):
            other = self.random.choice(self.headings[:-1])
            heading.related.append(other)
            other.related.append(heading)

    def spoil(self, heading):
        parent = heading.broader[0] if heading.broader else heading
        match self.random.randrange(8):
            case 0:
                heading.codes = heading.codes | {"999"}
            case 1:
                heading.codes = set(list(ROOTS.values())[:6])
            case 2:
                heading.extra.append((SKOS.altLabel, french(heading.label)))
            case 3:
                heading.extra.append((SKOS.prefLabel, french(self.word())))
            case 4:
                heading.related.append(parent)
            case 5:
                parent.broader.append(heading)
            case 6:
                heading.extra.append((SKOS.broader, f"<{CONCEPT}missing{heading.number}>"))
            case 7:
                heading.label = f"{self.word()} (Italie) -- Politique et gouvernement"
                heading.kind = "r167"

    def statements(self, heading):
        number = heading.number
        yield RDF.type, SKOS.Concept
        yield SKOS.prefLabel, french(heading.label)
        yield DCTERMS.isPartOf, BNF_SCHEME[heading.kind]
        yield BNF_ONTO.FRBNF, Literal(str(number), datatype=XSD.integer)
        yield DCTERMS.created, f'"{self.random.randint(1985, 2010)}-07-06"'
        yield DCTERMS.modified, f'"{self.year or self.random.randint(2011, 2024)}-02-13"'
        yield RDFS.seeAlso, f"<http://bench.example/catalogue/{number}>"
        yield OWL.sameAs, f"<http://bench.example/same/{number}>"
        yield "<http://xmlns.com/foaf/0.1/page>", f"<http://bench.example/page/{number}/>"
        yield "<http://rdaregistry.info/Elements/u/#P61160>", "<http://bench.example/status/1>"
        for _ in self.times(SECOND_GROUP):
            yield DCTERMS.isPartOf, "<http://bench.example/group/subdivisions>"
        for _ in self.times(VARIANTS):
            yield SKOS.altLabel, french(f"{self.word()} {self.word().lower()}")
        for name, mean in MATCHES.items():
            for _ in self.times(mean):
                yield SKOS[name], f"<http://bench.example/{name}/{number}>"
        for name, mean in NOTES.items():
            for _ in self.times(mean):
                yield SKOS[name], french(" ".join(self.word().lower() for _ in range(10)))
        for name in ("broader", "narrower", "related"):
            yield from ((SKOS[name], f"<{other.iri}>") for other in getattr(heading, name))
        yield from heading.extra
        if self.random.random() >= UNCODED:
            yield from self.code_statements(sorted(heading.codes))

    def write(self, path, headings):
        with path.open("w", encoding="utf-8") as file:
            for heading in headings:
                file.writelines(f"<{heading.iri}> {p} {o} .\n" for p, o in self.statements(heading))

    def code_statements(self, codes):
        yield from ((SKOS.closeMatch, f"<http://dewey.info/class/{code}/>") for code in codes)
        for _ in self.times(DOMAINE / (1 - UNCODED)):
            yield BNF_ONTO.domaine, f"<http://dewey.info/class/{codes[0]}/>"
        for _ in self.times(CAPTION / (1 - UNCODED)):
            captions = (caption for caption, code in ROOTS.items() if code in codes)
            yield BNF_ONTO.domaineLitteral, Literal(next(captions, "Géographie"))


def french(text):
    return Literal(text, language="fr")


def write_vocabulary(
    path: Path, size: int, seed: int = 624, faulty: float = FAULTY
) -> list[Heading]:
    """Write `size` concepts as N-Triples."""
    generator = Generator(seed)
    generator.grow(size)
    for heading in generator.random.sample(generator.headings, int(size * faulty)):
        generator.spoil(heading)
    generator.write(path, generator.headings)
    return generator.headings


def write_update(path: Path, headings: list[Heading], week: int, size: int = 100) -> None:
    """Change `size` headings and write their records: renamed, recoded, moved, new or just edited.

    Every record draws its variants and notes anew, and one in five loses or gains its codes.
    """
    generator = Generator(week, year=2024 + week)
    generator.headings = headings
    generator.terms = [heading for heading in headings if heading.kind == "r166"]
    changed = []
    for at, heading in enumerate(generator.random.sample(headings, size)):
        parent = heading.broader[0] if heading.broader else generator.random.choice(headings)
        if at % 5 == 0:
            heading.label, heading.word, heading.codes, heading.kind = generator.variation(parent)
            heading.codes = heading.codes - {None}
        elif at % 5 == 1:
            heading.codes = {generator.pick(ROOTS)[1]}
        elif at % 5 == 2:
            heading.broader = [generator.random.choice(generator.terms)]
        elif at % 5 == 3:
            heading = generator.add(*generator.variation(parent))
            heading.broader = [parent]
        changed.append(heading)
    generator.write(path, changed)
