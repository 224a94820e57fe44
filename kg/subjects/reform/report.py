"""What a migration did, and what it leaves to a cataloguer."""

from enum import Enum, StrEnum
from typing import NamedTuple


class Status(StrEnum):
    CHANGED = "changed"
    REVIEW = "review"


class FieldChange(NamedTuple):
    """One line of the report. In a line to review, `after` is a proposal that was not applied."""

    record: str
    before: str
    after: str
    rule: str
    status: Status
    note: str


class ReformRule(Enum):
    """Each rule's name in the report, and what it tells the reader in English and in French."""

    STAYS = (
        "stays",
        "The reform leaves this heading as it is.",
        "La réforme laisse cette vedette telle quelle.",
    )
    TURN = (
        "turn",
        "The subdivision now opens the heading, and the place follows it.",
        "La subdivision passe en tête et le lieu la suit.",
    )
    BILOCALISATION = (
        "bilocalisation",
        "The subdivision now opens the heading, and both places follow it.",
        "La subdivision passe en tête et les deux lieux la suivent.",
    )
    MIRROR = (
        "mirror",
        "Added with the two places in the other order.",
        "Ajout avec les deux lieux dans l'autre ordre.",
    )
    VARIANT = (
        "variant",
        "The old heading is kept as a variant.",
        "L'ancienne vedette devient une forme rejetée.",
    )
    OWN_VARIANT = (
        "own-variant",
        "This variant has become the heading, and is removed.",
        "Cette forme rejetée est devenue la vedette : elle est supprimée.",
    )
    RETAG = (
        "retag",
        "The tag and the words now are those of the linked authority.",
        "L'étiquette et les termes suivent l'autorité liée.",
    )
    USE_CODES = (
        "use-codes",
        "Every common noun may take a place, and every place may be a subdivision.",
        "Tout nom commun admet un lieu, et tout lieu s'emploie en subdivision.",
    )
    NOTE = (
        "note",
        "The note no longer forbids a geographic subdivision.",
        "La note n'interdit plus la subdivision géographique.",
    )
    MERGE = (
        "merge",
        "The linked authority was merged into another.",
        "L'autorité liée a fusionné avec une autre.",
    )
    GENRE_FORM = (
        "genre-form",
        "The form subdivision moves to a field 608.",
        "La subdivision de forme passe en zone 608.",
    )
    UNKNOWN = (
        "unknown-subdivision",
        "No list has this subdivision. Turn a topic; leave a form or a part of the place.",
        "Subdivision inconnue. Retourner un sujet ; laisser une forme ou une partie du lieu.",
    )
    DOUBTFUL = (
        "doubtful-subdivision",
        "A swap may change the meaning, or RAMEAU may now say this another way. Look it up.",
        "L'inversion peut changer le sens, ou RAMEAU le dit désormais autrement. À vérifier.",
    )
    TWO_TOPICS = (
        "two-topics",
        "A further subdivision follows the place subdivision. Decide where the place goes.",
        "Une autre subdivision suit la subdivision au lieu. Choisir où placer le lieu.",
    )
    NOT_FIRST = (
        "not-first",
        "Another term comes between the place and its subdivision.",
        "Un autre terme sépare le lieu de sa subdivision.",
    )
    OTHER_PLACE = (
        "other-place",
        "The places that follow the subdivision may not be a bi-localisation.",
        "Les lieux qui suivent la subdivision ne sont peut-être pas une bi-localisation.",
    )
    OUT_OF_ORDER = (
        "out-of-order",
        "A form comes before the period. The order is topic, place, time, form.",
        "Une forme précède la période. L'ordre est sujet, lieu, temps, forme.",
    )
    UNCLEAR_LINKS = (
        "unclear-links",
        "The field does not show which term each $3 or $9 belongs to. Check them.",
        "La zone ne montre pas à quel terme revient chaque $3 ou $9. À vérifier.",
    )
    MISCODED = (
        "miscoded",
        "The tag or the subfields are not those of a place and its subdivision.",
        "L'étiquette ou les sous-zones ne sont pas celles d'un lieu et de sa subdivision.",
    )
    WRONG_TAG = (
        "wrong-tag",
        "The head is not of the type that this tag holds.",
        "La tête de vedette n'est pas du type que reçoit cette zone.",
    )
    NOT_A_PLACE = (
        "not-a-place",
        "The head is not known to be a place. Turn the string only if it is one.",
        "Rien ne dit que la tête de vedette est un lieu. Ne retourner que si c'en est un.",
    )
    TWO_VOCABULARIES = (
        "two-vocabularies",
        "$2 names another vocabulary beside RAMEAU.",
        "Le $2 nomme un autre vocabulaire à côté de RAMEAU.",
    )
    PARALLEL = (
        "parallel-headings",
        "The record has the heading in several scripts. Turn them together.",
        "La notice a sa vedette en plusieurs écritures. Les retourner ensemble.",
    )
    DUPLICATE = (
        "duplicate",
        "The new heading repeats one that is already there. Keep one of the two.",
        "La nouvelle vedette en répète une autre. N'en garder qu'une.",
    )
    NOTE_PLACES = (
        "note-places",
        "The note still says that the subdivision applies to places.",
        "La note dit encore que la subdivision s'applique aux lieux.",
    )
    DELETED = (
        "deleted",
        "The linked authority is deleted, and no single living record replaces it.",
        "L'autorité liée est supprimée, et aucune notice vivante unique ne la remplace.",
    )
    UNCLEAR_MERGE = (
        "unclear-merge",
        "The linked authority was merged, but its successor cannot simply replace these terms.",
        "L'autorité liée a fusionné, mais la notice retenue ne peut remplacer ces termes d'office.",
    )
    UNCLEAR_FORM = (
        "unclear-form",
        "This form is inside the string, part of a linked heading, or what another form lists.",
        "Cette forme est au milieu de la chaîne, dans une vedette liée, ou l'objet d'une autre.",
    )
    DAMAGED = (
        "damaged-record",
        "The record is copied as it was.",
        "La notice est recopiée telle quelle.",
    )

    def __init__(self, identifier: str, english: str, french: str) -> None:
        self.identifier = identifier
        self.notes = {"en": english, "fr": french}
