"""The identifiers of an authority: its ARK, its BnF number and its PPN.

The BnF gives each record a number of eight digits. It appears bare in a `$3`, after `FRBNF` and
before a check digit in a 001, and after `cb` and before a check character in an ARK. IdRef gives
a PPN, which is eight digits and a check digit of another kind.

Local numbers can look like any of these. So the functions for records accept only what is
unmistakable, while the `typed_` ones are lenient, because a person who searches can see the result.
"""

import re

from pyoxigraph import NamedNode

from kg.core.namespaces import BNF_ARK, mint
from kg.core.text import fold

_NUMBER = "[0-9]{8}"
_CHECKED = _NUMBER + "[0-9Xx]"
_NAAN = "ark:/?12148/"
_CHECK_DIGITS = "0123456789X"

SECURE_BNF_ARK = BNF_ARK.replace("http:", "https:")
"""data.bnf.fr has published the same concepts under both http and https."""
ARK_NAME = re.compile(f"cb({_NUMBER})[0-9a-z]")
BNF_IRI = re.compile(rf"https?://data\.bnf\.fr/ark:/12148/{ARK_NAME.pattern}")

_ARK = re.compile(f"{_NAAN}({ARK_NAME.pattern})(?![0-9a-z])")
_ARK_ADDRESS = re.compile(
    rf"(?:https?://(?:[\w-]+\.)?bnf\.fr/|/)?(?i:{_NAAN})({ARK_NAME.pattern})(?:/|#about)?"
)
_FRBNF = re.compile(f"FRBNF({_NUMBER})")
_WRITTEN_NUMBER = re.compile(f"(?i)(FRBNF|)({_NUMBER})([0-9X]?)")
_STATED_PPN = re.compile(rf"(?ai)(?:idref\.fr/|^\((?:IdRef|PPN)\) ?|^PPN ?)({_CHECKED})\b")
_IDREF_IRI = re.compile(rf"https?://www\.idref\.fr/({_CHECKED})/id")
_TYPED_BNF_NUMBER = re.compile(
    f"(?:.*{_NAAN})?cb({_NUMBER})[0-9a-z]?(?:[/#.?].*)?|(?:frbnf ?|.*/ref/bnf/)?({_NUMBER})[0-9x]?"
)
_TYPED_PPN = re.compile(rf"(?:.*idref\.fr/|.*/ref/ppn/|\(?ppn\)?[ :]*)?({_CHECKED})(?:/id)?")


def as_iri(text: str) -> NamedNode | None:
    try:
        return NamedNode(text)
    except ValueError:
        return None


def canonical_iri(iri: str) -> str:
    """The spelling under which an IRI is compared: data.bnf.fr's https becomes http."""
    return BNF_ARK + iri[len(SECURE_BNF_ARK) :] if iri.startswith(SECURE_BNF_ARK) else iri


def spellings(iri: str) -> list[str]:
    """The IRI, followed by the other ways in which a source may have written it."""
    if ark := _ARK_ADDRESS.fullmatch(iri):
        others = [BNF_ARK + ark[1], SECURE_BNF_ARK + ark[1]]
    elif iri.startswith(("http://", "https://")):
        others = [scheme + iri[iri.index(":") :] for scheme in ("http", "https")]
    else:
        others = []
    return list(dict.fromkeys([iri, *others]))


def ark_name(text: str) -> str:
    """The name of the first BnF ARK in a text, or nothing.

    >>> ark_name("http://catalogue.bnf.fr/ark:/12148/cb11931476k")
    'cb11931476k'
    """
    return _group(_ARK.search(text))


def ark_number(text: str) -> str:
    """The BnF number inside the first BnF ARK of a text, even one with no check character."""
    return _group(re.search(f"{_NAAN}cb({_NUMBER})", text))


def frbnf_number(text: str) -> str:
    """The BnF number of a text that starts like "FRBNF119314766", or nothing."""
    return _group(_FRBNF.match(text))


def opening_bnf_number(text: str) -> str:
    """The BnF number that opens a subfield known to hold one, with or without `FRBNF`."""
    found = _WRITTEN_NUMBER.match(text.strip())
    return found[2] if found else ""


def is_bnf_number(text: str) -> bool:
    return len(text) == 8 and text.isascii() and text.isdigit() and text[0] != "0"


def bnf_control_number(number: str) -> str:
    """A BnF number as the BnF writes it in a 001, with its check digit.

    >>> bnf_control_number("12103807")
    'FRBNF121038076'
    """
    total = sum(int(digit) * place for place, digit in enumerate(number, start=1))
    return f"FRBNF{number}{_CHECK_DIGITS[total % 11]}"


def written_like(model: str, number: str, iri: str) -> str:
    """A record's BnF identifier, in the same style as `model`. Empty if that cannot be done.

    >>> written_like("FRBNF119314766", "12103807", ""), written_like("11931476", "12103807", "")
    ('FRBNF121038076', '12103807')
    """
    if ARK_NAME.search(model):
        name = ARK_NAME.search(iri)
        return ARK_NAME.sub(name[0], model) if name else ""
    style = _WRITTEN_NUMBER.fullmatch(model)
    if not (style and number.isdecimal()):
        return ""
    return style[1] + number + (bnf_control_number(number)[-1] if style[3] else "")


def has_check_digit(text: str) -> bool:
    """Whether a text is eight digits and one more, as both a PPN and a checked BnF number are."""
    return bool(re.fullmatch(_CHECKED, text))


def is_ppn(text: str) -> bool:
    """Whether a text is eight digits followed by the check digit that IdRef would give them.

    >>> is_ppn("02731667X"), is_ppn("027316671")
    (True, False)
    """
    if not has_check_digit(text):
        return False
    total = sum(int(digit) * (9 - place) for place, digit in enumerate(text[:8]))
    return text[8].upper() == _CHECK_DIGITS[-total % 11]


def stated_ppn(text: str) -> str:
    """The PPN in a text that says it is one, such as "(IdRef)02731667X" or an IdRef address."""
    return _group(_STATED_PPN.search(text)).upper()


def idref_iri(ppn: str) -> NamedNode:
    return NamedNode(f"http://www.idref.fr/{ppn}/id")


def ppn_of_iri(iri: str) -> str:
    return _group(_IDREF_IRI.fullmatch(iri))


def typed_bnf_number(text: str) -> str:
    """The BnF number in whatever a person typed or pasted, or nothing."""
    found = _TYPED_BNF_NUMBER.fullmatch(text.strip().lower())
    if not found or (found[2] and typed_ppn(text)):
        return ""  # Nine bare characters are taken for a PPN.
    return found[1] or found[2]


def typed_ark_start(text: str) -> str:
    """As much of an ARK's name as a person typed. A check character is kept, to catch typos."""
    number = typed_bnf_number(text)
    named = re.search(f"cb{number}[0-9a-z]?", text.lower())
    return number and (named[0] if named else f"cb{number}")


def typed_ppn(text: str) -> str:
    """The PPN, in lower case, in whatever a person typed or pasted, or nothing."""
    return _group(_TYPED_PPN.fullmatch(text.strip().lower()))


# A link often cites a record that is not loaded yet. It then points at one of the references
# below, which the store replaces by the record's IRI as soon as it knows the record.
def bnf_reference(number: str) -> NamedNode:
    return mint("ref", "bnf", number)


def ppn_reference(ppn: str) -> NamedNode:
    return mint("ref", "ppn", ppn)


def local_reference(library: str, number: str) -> NamedNode:
    return mint("ref", "local", library, number)


def label_reference(label: str) -> NamedNode:
    """Stands for the RAMEAU heading with this preferred label, if exactly one has it."""
    return mint("ref", "label", fold(label))


def _group(match: re.Match[str] | None) -> str:
    return match[1] if match else ""
