"""MARC 21 files, and theme fields both right and wrong."""

from kg.subjects.rvm.lines import parse_field
from kg.subjects.rvm.tables import bundled_tables

SUBJECTS = [
    "650 #6 $aAmour",
    "650 #6 $aHolocauste, 1939-1945",
    "650 #6 $aFemmes$xConditions sociales",
    "650 #6 $aSans-abri$zQuébec (Province)",
    "650 #6 $aGuerre mondiale, 1939-1945",
    "650 #6 $aNarcisse (Mythologie grecque)",
    "650 #6 $aJapon",
    "651 #6 $aParis (France)",
    "651 #6 $aCuba$xHistoire$y1959 (Révolution)",
    "651 #6 $aCanada$xHistoire$y1837-1838 (Rébellion)",
    "600 16 $aMonroe, Marilyn,$d1926-1962",
    "600 06 $aCharlemagne,$cempereur,$d742-814",
    "600 06 $aHomère",
    "600 36 $aAdams (Famille)",
    "600 16 $aHugo, Victor,$d1802-1885.$tMisérables",
    "610 26 $aÉglise catholique",
    "630 06 $aBible.$pAncien Testament",
]
TAILS = ["", "", ".", "$vCongrès", "$zCanada.", "$xHistoire", "$xExpositions", "$y1900-$vIndex"]


def random_themes(chance, count):
    columns = bundled_tables().columns
    lines = []
    for _ in range(count):
        column = chance.choice(columns)
        words = column.wording.format(chance.choice(column.terms[:4] or [""]))
        joints = [" ", " ", ", ", "$x"] if column.is_phrase else ["$x", "$x", "$v"]
        lines.append(chance.choice(SUBJECTS) + chance.choice(joints) + words + chance.choice(TAILS))
    return lines


def marc21(records, *, encode=str.encode, coding="a"):
    """ISO 2709, from each record's number and its fields as lines."""
    return b"".join(_record(number, lines, encode, coding) for number, lines in records.items())


def marc8(text):
    """Enough of it for these tests: an accent comes before its letter."""
    for letter, spelt in {"é": "\xe2e", "è": "\xe1e", "à": "\xe1a", "Â": "\xe3A"}.items():
        text = text.replace(letter, spelt)
    return text.encode("latin-1")


def _record(number, lines, encode, coding):
    fields = [("001", number)]
    for field in map(parse_field, ["245 00 $aEssai", *lines]):
        subfields = "".join(f"\x1f{code}{value}" for code, value in field.subfields)
        fields.append((field.tag, field.indicators + subfields))
    directory, body = "", b""
    for tag, text in fields:
        data = encode(text) + b"\x1e"
        directory += f"{tag}{len(data):04}{len(body):05}"
        body += data
    base = 24 + len(directory) + 1
    leader = f"{base + len(body) + 1:05}nam {coding}22{base:05} a 4500"
    return f"{leader}{directory}\x1e".encode() + body + b"\x1d"
