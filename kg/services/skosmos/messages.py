"""The JSON-LD that Skosmos's clients expect. The field names are Skosmos's."""

from pydantic import BaseModel, Field, JsonValue

from kg.core.namespaces import DCTERMS, OWL, RDFS, SKOS

SKOS_TERMS = (
    *("prefLabel", "altLabel", "hiddenLabel", "broader", "narrower", "related", "inScheme"),
    *("exactMatch", "closeMatch", "broadMatch", "narrowMatch", "relatedMatch"),
)
NAMESPACES = {"skos": SKOS.iri, "rdfs": RDFS.iri, "owl": OWL.iri, "dct": DCTERMS.iri}


def context(lang: str = "") -> dict[str, JsonValue]:
    """The JSON-LD context of every reply, except that of the `data` route."""
    return {
        **NAMESPACES,
        **{term: f"skos:{term}" for term in SKOS_TERMS},
        "onki": "http://schema.onki.fi/onki#",
        "uri": "@id",
        "type": "@type",
        "id": "onki:vocabularyIdentifier",
        "title": "dct:title",
        "notation": "skos:notation",
        "vocabularies": "onki:hasVocabulary",
        "conceptschemes": "onki:hasConceptScheme",
        "results": {"@id": "onki:results", "@container": "@list"},
        **({"@language": lang} if lang else {}),
    }


class Reply(BaseModel):
    context: dict[str, JsonValue] = Field(serialization_alias="@context")
    uri: str = ""


class ListedVocabulary(BaseModel):
    uri: str
    id: str
    title: str


class Vocabularies(Reply):
    vocabularies: list[ListedVocabulary]


class LinkedConcept(BaseModel):
    uri: str
    prefLabel: str


class ConceptScheme(LinkedConcept):
    type: str = "skos:ConceptScheme"


class VocabularyInfo(Reply):
    id: str
    title: str
    defaultLanguage: str
    languages: list[str]
    conceptschemes: list[ConceptScheme]


class Relations(BaseModel):
    broader: list[LinkedConcept] | None = None
    narrower: list[LinkedConcept] | None = None
    related: list[LinkedConcept] | None = None


class Found(Relations, LinkedConcept):
    type: list[str] = ["skos:Concept"]
    localname: str
    lang: str
    vocab: str
    notation: str | None = None
    matchedPrefLabel: str | None = None
    altLabel: str | None = None
    hiddenLabel: str | None = None


class SearchReply(Reply):
    results: list[Found]


class Lookup(Reply):
    result: list[Found]


class LabelsReply(Reply):
    prefLabel: str | None = None
    altLabel: list[str] | None = None
    hiddenLabel: list[str] | None = None


class Neighbours(Relations, Reply):
    pass
