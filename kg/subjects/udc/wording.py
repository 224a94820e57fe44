"""Signs and dates in words, in English and French."""

from collections.abc import Iterable

from kg.core.translation import Caption
from kg.subjects.udc.notation import UdcKind
from kg.subjects.udc.periods import Moment, Period

KINDS = {
    UdcKind.NUMBER: Caption("Class", "Classe"),
    UdcKind.CONTINUATION: Caption("Further division", "Subdivision"),
    UdcKind.ADDITION: Caption("and", "et"),
    UdcKind.EXTENSION: Caption("to", "à"),
    UdcKind.RELATION: Caption("in relation to", "en relation avec"),
    UdcKind.FIXED_RELATION: Caption("in a fixed relation to", "en relation irréversible avec"),
    UdcKind.GROUP: Caption("Grouping", "Groupement"),
    UdcKind.LANGUAGE: Caption("Language", "Langue"),
    UdcKind.FORM: Caption("Form", "Forme"),
    UdcKind.PLACE: Caption("Place", "Lieu"),
    UdcKind.PEOPLE: Caption("People", "Peuple"),
    UdcKind.TIME: Caption("Time", "Temps"),
    UdcKind.EXTERNAL: Caption("Code from outside UDC", "Code extérieur à la CDU"),
    UdcKind.NAME: Caption("Name", "Nom"),
    UdcKind.VIEWPOINT: Caption("Point of view", "Point de vue"),
    UdcKind.CHARACTERISTIC: Caption("Characteristic", "Caractéristique"),
    UdcKind.HYPHEN: Caption("Special auxiliary", "Division analytique"),
    UdcKind.POINT: Caption("Special auxiliary", "Division analytique"),
    UdcKind.APOSTROPHE: Caption("Special auxiliary", "Division analytique"),
    UdcKind.PREFIX: Caption("Name of the classification", "Nom de la classification"),
    UdcKind.AUTHOR: Caption("Author", "Auteur"),
    UdcKind.SECTION: Caption("Section", "Section"),
    UdcKind.WORK: Caption("Title", "Titre"),
    UdcKind.MARK: Caption("Management mark", "Cote de gestion"),
    UdcKind.UNREAD: Caption("Not read", "Non lu"),
}
_UNITS = {1: Caption("millennium", "millénaire"), 2: Caption("century", "siècle")}
_BC = Caption(" BC", " av. J.-C.")


def phrase(en: str, fr: str, *pieces: Caption | str) -> Caption:
    """Fill the `{}` of each language with the pieces in that language."""
    both = [Caption(piece, piece) if isinstance(piece, str) else piece for piece in pieces]
    return Caption(en.format(*(each.en for each in both)), fr.format(*(each.fr for each in both)))


def joined(captions: Iterable[Caption], separator: str) -> Caption:
    each = list(captions)
    return Caption(separator.join(c.en for c in each), separator.join(c.fr for c in each))


def year_caption(year: int) -> Caption:
    """There is no year 0: the year before 1 is 1 BC."""
    return phrase("{}{}", "{}{}", str(abs(year) or 1), _BC if year <= 0 else "")


def period_caption(period: Period) -> Caption:
    """
    >>> period_caption(Period(Moment("07", bc=True), Moment("04", bc=True), is_range=True)).en
    '8th century BC to 5th century BC'
    """
    start, end = (_moment(moment) if moment else "…" for moment in (period.start, period.end))
    if not period.is_range:
        return phrase("{}", "{}", start)
    if not period.end:
        return phrase("{} onwards", "{} et après", start)
    if not period.start:
        return phrase("up to {}", "{} et avant", end)
    return phrase("{} to {}", "{} à {}", start, end)


def _moment(moment: Moment) -> Caption:
    if not moment.digits:
        return Caption("Antiquity", "Antiquité") if moment.bc else Caption("AD", "Notre ère")
    if not moment.is_calendar:
        return phrase("{} {}", "{} {}", KINDS[UdcKind.TIME], moment.digits + moment.rest)
    number, era = int(moment.digits), _BC if moment.bc else ""
    if unit := _UNITS.get(len(moment.digits)):
        return phrase("{} {}{}", "{} {}{}", _ordinal(number + 1), unit, era)
    if len(moment.digits) == 3:
        return phrase("the {}s{}", "années {}{}", str(number * 10), era)
    return phrase("{}{}{}", "{}{}{}", str(number), moment.rest, era)


def _ordinal(number: int) -> Caption:
    ending = "th" if 11 <= number <= 13 else {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return Caption(f"{number}{ending}", "1er" if number == 1 else f"{number}e")
