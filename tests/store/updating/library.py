"""Random files of a small library, whose few words and numbers make records meet often."""

from tests.formats.marc.samples import AUTHORITY, BOOK, iso

SKOS = "http://www.w3.org/2004/02/skos/core#"
DCTERMS = "http://purl.org/dc/terms/"
TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>"
TOPICS = ["Musique", "Jazz", "Zorglub", "Cuisine", "Poterie", "Contes", "Histoire", "Gloubi", "Art"]
PLACES = ["Bourgzy (France)", "Bourgzy", "Tralala (Italie)", "France", "Quimbo (Chine)"]
PEOPLES = ["Wazu (peuple d'Afrique)", "Mirli (peuple d'Asie)"]
CODES = ["780", "700", "390", "640", "944", "912", "914", "930", "801", "999"]
NUMBERS = range(11_000_000, 11_000_040)
DELETED = BOOK.replace("n", "d", 1)
MARC_21 = "00000nam a2200000 a 4500"


class Library:
    def __init__(self, random):
        self.random = random
        self.pick = random.choice

    def some(self, items, most):
        return self.random.sample(list(items), self.random.randint(0, most))

    def often(self, share):
        return self.random.random() < share

    def label(self):
        topic, other, place = self.pick(TOPICS), self.pick(TOPICS), self.pick(PLACES)
        return self.pick(
            [
                *(topic, topic, place, self.pick(PEOPLES), f"{topic} -- {place}"),
                *(f"{place} -- {topic}", f"{topic} wazu", f"{topic} de Bourgzy"),
                *(
                    f"{topic} et {other.lower()}",
                    f"{topic} ({other.lower()})",
                    f"{topic} -- {other}",
                ),
            ]
        )

    def iri(self, number):
        if number % 4 == 0:
            return f"<http://example.org/{number}>"
        return f"<http{'s' * self.often(0.1)}://data.bnf.fr/ark:/12148/cb{number}x>"

    def concept(self, number):
        said = [(f"<{SKOS}closeMatch>", f"<http://dewey.info/class/{self.pick(CODES)}/>")]
        if self.often(0.9):
            label = self.label()
            kind = 167 if label.partition(" -- ")[0] in PLACES else 166
            said = said * self.often(0.6) + [(TYPE, f"<{SKOS}Concept>")] * self.often(0.9)
            said += [(f"<{SKOS}prefLabel>", f'"{label}"@{"fr" if self.often(0.95) else "en"}')]
            group = f"<http://data.bnf.fr/vocabulary/scheme/r{kind}>"
            said += [(f"<{DCTERMS}isPartOf>", group)] * self.often(0.7)
        for share, link in (
            (0.7, "broader"),
            (0.2, "broader"),
            (0.2, "narrower"),
            (0.2, "related"),
        ):
            said += [(f"<{SKOS}{link}>", self.iri(self.pick(NUMBERS)))] * self.often(share)
        rare = [
            (f"<{SKOS}altLabel>", f'"{self.label()}"@fr'),
            (f"<{SKOS}scopeNote>", f'"Voir aussi {self.pick(TOPICS).lower()}"@fr'),
            (f"<{SKOS}closeMatch>", f"<http://dewey.info/class/{self.pick(CODES)}/>"),
            (f"<{DCTERMS}modified>", f'"202{self.random.randint(0, 3)}-01-01"'),
        ]
        rarer = [
            (f"<{DCTERMS}isReplacedBy>", self.iri(self.pick(NUMBERS))),
            (f"<{SKOS}inScheme>", "<http://example.org/scheme>"),
            (f"<{SKOS}exactMatch>", "<http://dewey.info/class/781.65/>"),
            (f"<{SKOS}note>", '"Dans un graphe"@fr <http://example.org/graph>'),
        ]
        said += [pair for pair in rare if self.often(0.25)]
        said += [pair for pair in rarer if self.often(0.04)]
        subject = self.iri(number)
        return "".join(f"{subject} {p} {o} .\n" for p, o in said).encode()

    def subfields(self, label):
        head, *rest = label.split(" -- ")
        return f"$a{head}" + "".join(f"${'y' if each in PLACES else 'x'}{each}" for each in rest)

    def authority(self, number):
        label, is_deleted = self.label(), self.often(0.08)
        identity = self.pick(
            [
                *[[f"003 http://catalogue.bnf.fr/ark:/12148/cb{number}x"]] * 3,
                [f"001 {number % 7}", "100 ## $a20160125", "801 #0 $aFR$b595126101"]
                + [f"003 http://catalogue.bnf.fr/ark:/12148/cb{number}x"] * self.often(0.3),
                ["001 02731667X", "003 http://www.idref.fr/02731667X"]
                + [f"033 ## $ahttp://catalogue.bnf.fr/ark:/12148/cb{number}x"] * self.often(0.5),
            ]
        )
        lines = [f"{215 if label in PLACES else 250} ## {self.subfields(label)}"]
        lines = [] if is_deleted and self.often(0.5) else lines
        lines += [f"039 ## $oOPP$a{self.pick(NUMBERS)}"] * self.often(0.2)
        for relation in self.some("ghz", 2):
            link = f"$3{self.pick(NUMBERS)}" * self.often(0.6)
            lines += [f"550 ## {link}$5{relation}{self.subfields(self.label())}"]
        lines += [f"686 ## $a{code}" for code in self.some(CODES, 1)]
        return iso(
            *identity, *lines, leader=AUTHORITY.replace("c", "d") if is_deleted else AUTHORITY
        )

    def book(self, number):
        lines = [f"001 {number % 12}", "100 ## $a20100101", f"200 1# $aLivre {number % 12}"]
        for _ in range(self.random.randint(0, 3)):
            link = self.pick(["", "", f"$3{self.pick(NUMBERS)}", "$302731667X", f"$9{number % 7}"])
            label = self.label()
            tag = 607 if label.partition(" -- ")[0] in PLACES else 606
            lines += [f"{tag} ## {link}{self.subfields(label)}$2rameau"]
        lines += [f"676 ## $a{self.pick(['780', '781.65', '944.08', '7x'])}"] * self.often(0.3)
        lines += [f"675 ## $a{self.pick(['94(44)', '94', '78(37)'])}"] * self.often(0.2)
        return iso(*lines, "801 #0 $aFR$b595126101", leader=DELETED if self.often(0.12) else BOOK)

    def canadian_book(self, number):
        themes = ["$aAmour dans l'art", "$aAmour, dans l'art", "$aJazz", "$aChats$xDans l'art"]
        lines = [f"650 #6 {theme}" for theme in self.some(themes, 2)]
        title = f"245 10 $aRoman {number % 4}"
        return iso(f"001 c{number % 4}", f"008 {'990101':40}", title, *lines, leader=MARC_21)

    def file(self, name, size):
        """The content of a file, of the kind that its name tells."""
        kinds = {"v": self.concept, "a": self.authority, "b": self.book, "c": self.canadian_book}
        return b"".join(map(kinds[name[0]], self.random.sample(NUMBERS, size)))
