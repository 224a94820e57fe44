"""The grammar of UDC, read from left to right.

    notation  = term { ("+" | "/" | ":" | "::") term }
    term      = (number | "[" notation "]" | auxiliary) { auxiliary | name | number }
    auxiliary = "(" notation ")" | '"' time '"' | ("=" | "-" | ".0" | "'") number | "*" code

After `/` or `+`, a number may leave out the groups of digits it shares with the one before.
"""

import re

from kg.subjects.udc.cursor import Cursor
from kg.subjects.udc.names import read_name, starts_name
from kg.subjects.udc.notation import ENCLOSED, SyntaxFault, UdcKind
from kg.subjects.udc.periods import read_periods
from kg.subjects.udc.ranges import restored, runs_backwards, with_sign
from kg.subjects.udc.signs import shown

# A space may stand for the point after three digits. In a subject, `.0` starts an auxiliary.
_SPACED = r"(?<=[0-9]{3}) +[0-9]{1,3}(?![0-9])"
_SUBJECT_DIGITS = re.compile(rf" *[0-9]+(?: *\. *(?!0[0-9])[0-9]+|{_SPACED})*")
_TABLE_DIGITS = re.compile(rf" *[0-9]+(?: *\. *[0-9]+|{_SPACED})*")
_POINT = re.compile(r" *\. *| +")
_USUAL_POINTS = re.compile(r"(?:[0-9]{3}\.)*[0-9]{1,3}(?:\.0(?:\.[0-9]+)*)?")
_EXTERNAL = re.compile(r"""\* *[^\W_][\w./*,'#-]*""")
_PREFIX = re.compile(r" *(?:UDC|UDK|CDU|CZU|MDT|UKD|ETO|DK|УДК)[ .:]*(?=[0-9(\[=])", re.IGNORECASE)
_ELLIPSIS = re.compile(r"(?:\.\.\.+|…)(?![0-9])")
_FIXED_RELATION = re.compile(r": *:")

_SIGNS = {"+": UdcKind.ADDITION, "/": UdcKind.EXTENSION, ":": UdcKind.RELATION}
_CHARACTERISTICS = ("-02", "-03", "-04", "-05")
_AFTER_COLON = {UdcKind.FORM: UdcKind.NUMBER, UdcKind.PEOPLE: UdcKind.PLACE}  # (0:82-31), (=1:44)
_SHORTENS = (UdcKind.EXTENSION, UdcKind.ADDITION)
_HINTS = {
    ",": ": a number takes points, and two notations take + or a line each",
    ";": ": two notations take + or a line each",
    "$": ": give the subfield's text without its code",
}


class NotationReader(Cursor):
    """Reads a notation into `parts`. Raises `SyntaxFault`."""

    def read(self) -> None:
        if prefix := _PREFIX.match(self.signs):
            self.add(UdcKind.PREFIX, prefix.end(), "")
        self.sequence()
        while self.signs[self.at : self.at + 1] == "]" and self.has_connector():
            # A group that starts the notation may go without its opening bracket: 37:94](438).
            self.add(UdcKind.GROUP, self.at + 1, "]")
            self.sequence()
        if self.at < len(self.signs):
            raise SyntaxFault(self.at, f"{shown(self.signs[self.at])} closes nothing")

    def sequence(self) -> None:
        """Read up to a closing bracket or the end."""
        self.skip_spaces(self.at)
        while self.at < len(self.signs) and self.signs[self.at] not in ")]":
            self.part(self.signs[self.at])
        if not self.parts:
            raise SyntaxFault(self.at, "a number is missing")
        if self.awaits_term():
            last = self.parts[-1]
            offset = self.taken - len(last.text.lstrip())
            raise SyntaxFault(offset, f"a number is missing after {shown(last.value)}")

    def part(self, sign: str) -> None:
        if "0" <= sign <= "9":
            self.number()
        elif sign in _SIGNS:
            self.connector(sign)
        elif starts_name(self.signs, self.at):
            self.name()
        elif sign == ".":
            self.point()
        elif sign == "(":
            self.parenthesis()
        elif sign == '"':
            end = read_periods(self.signs, self.at)[1]
            self.add(UdcKind.TIME, end, self.signs[self.at : end].replace(" ", ""))
        elif sign in "=-'":
            self.auxiliary(sign)
        elif sign == "[":
            self.group()
        elif sign == "*":
            self.external()
        elif not self.ellipsis():
            cause = f"{shown(self.typed[self.at])} is not a UDC sign{_HINTS.get(sign, '')}"
            raise SyntaxFault(self.at, cause)

    def number(self) -> None:
        value, end = self.digits_from(self.at)
        if len(self.parts) > 1 and self.parts[-1].kind is UdcKind.EXTENSION:
            first = self.parts[-2]
            if full := with_sign(first.full, value):
                self.add(first.kind, end, value, full)
                return
        if self.awaits_term():
            kind = self.table
        elif self.parts[-1].kind in ENCLOSED or self.parts[-1].kind is UdcKind.NAME:
            kind = UdcKind.CONTINUATION if self.term_has_number() else self.table
        else:
            raise SyntaxFault(self.at, "a sign (+, / or :) is missing before this number")
        if self.parts and self.parts[-1].kind is UdcKind.RELATION and not value.startswith("0"):
            kind = _AFTER_COLON.get(kind, kind)
        if kind is UdcKind.NUMBER and not _USUAL_POINTS.fullmatch(value):
            self.warn(self.at, "a point usually follows every third digit")
        self.add(kind, end, value, self.completed(value))

    def point(self) -> None:
        if self.ellipsis():
            return
        ends_text = not self.signs[self.at + 1 :].strip()
        if ends_text and self.parts and self.parts[-1].value.endswith((")", '"', "]")):
            self.extend(self.at + 1)  # the full stop that ends a catalogue field
            return
        value, end = self.digits_from(self.at + 1)
        value = "." + value
        before = self.parts[-2] if len(self.parts) > 1 else None
        if before and self.parts[-1].kind in _SHORTENS and before.full[-1:].isdecimal():
            self.add(before.kind, end, value, self.completed(value))
        elif value.startswith(".0"):
            self.add(UdcKind.VIEWPOINT if value.startswith(".00") else UdcKind.POINT, end, value)
        elif self.awaits_term():
            raise SyntaxFault(self.at, "the digits before this point are missing")
        else:
            self.add(UdcKind.CONTINUATION, end, value)

    def auxiliary(self, sign: str) -> None:
        if sign == "=" and (dots := _ELLIPSIS.match(self.signs, self.at + 1)):
            self.add(UdcKind.LANGUAGE, dots.end(), "=...")
            return
        value, end = self.digits_from(self.at + 1, whole=sign == "=")
        value = sign + value
        if sign == "=":
            kind = (
                UdcKind.PEOPLE
                if self.table in (UdcKind.PEOPLE, UdcKind.PLACE)
                else UdcKind.LANGUAGE
            )
        elif sign == "'":
            kind = UdcKind.APOSTROPHE
        else:
            is_common = value.startswith(_CHARACTERISTICS) and self.table is not UdcKind.PLACE
            kind = UdcKind.CHARACTERISTIC if is_common else UdcKind.HYPHEN
        self.add(kind, end, value, self.completed(value))

    def connector(self, sign: str) -> None:
        if self.awaits_term():
            raise SyntaxFault(self.at, f"a number is missing before {shown(sign)}")
        if fixed := _FIXED_RELATION.match(self.signs, self.at):
            self.add(UdcKind.FIXED_RELATION, fixed.end(), "::")
        else:
            self.add(_SIGNS[sign], self.at + 1, sign)

    def name(self) -> None:
        if self.awaits_term() and not self.relates_to_name():
            raise SyntaxFault(self.at, "a number or an auxiliary is expected here, not a word")
        follows_name = self.parts[-1].kind is UdcKind.NAME
        value, end = read_name(self.signs, self.at, follows_name=follows_name)
        if value.islower() and not follows_name:
            self.warn(self.at, "read as a name; if it is a remark, move it to a note")
        self.add(UdcKind.NAME, end, value)

    def external(self) -> None:
        match = _EXTERNAL.match(self.signs, self.at)
        if not match:
            raise SyntaxFault(self.at, "a code from outside UDC is missing after ‘*’")
        if not self.parts:
            raise SyntaxFault(self.at, "a number is missing before ‘*’")
        self.add(UdcKind.EXTERNAL, match.end(), match[0].replace(" ", ""))

    def parenthesis(self) -> None:
        opening, taken, outer, table = self.at, self.taken, self.parts, self.table
        self.descend()
        self.skip_spaces(opening + 1)
        first = self.signs[self.at : self.at + 1]
        kind = {"0": UdcKind.FORM, "=": UdcKind.PEOPLE}.get(first, UdcKind.PLACE)
        self.parts, self.table, self.taken = [], kind, self.at
        try:
            self.sequence()
            self.close(opening, ")", "parenthesis")
        finally:
            inner, self.parts, self.table, self.taken = self.parts, outer, table, taken
        value = f"({''.join(part.value for part in inner)})"
        self.add(kind, self.at + 1, value, inner=tuple(inner))

    def group(self) -> None:
        opening = self.at
        if not self.awaits_term() and self.term_has_number():
            self.warn(opening, "a sign (+ or :) usually stands before a bracket")
        self.descend()
        self.add(UdcKind.GROUP, opening + 1, "[")
        self.sequence()
        self.close(opening, "]", "bracket")
        self.add(UdcKind.GROUP, self.at + 1, "]")

    def ellipsis(self) -> bool:
        """Step over the dots of (0...) or 82-1/..., which stand for any further digits."""
        match = _ELLIPSIS.match(self.signs, self.at)
        if not match or not self.parts:
            return False
        if self.parts[-1].kind is UdcKind.EXTENSION:
            self.add(UdcKind.CONTINUATION, match.end(), "...")
        else:
            self.extend(match.end())
        return True

    def digits_from(self, start: int, *, whole: bool = False) -> tuple[str, int]:
        pattern = _SUBJECT_DIGITS if self.table is UdcKind.NUMBER and not whole else _TABLE_DIGITS
        match = pattern.match(self.signs, start)
        if not match:
            raise SyntaxFault(start - 1, f"a digit is missing after {shown(self.signs[start - 1])}")
        value = match[0]
        if " " in value:
            value = _POINT.sub(".", value.lstrip())
            if value.count(".") > match[0].count("."):
                self.warn(start, "a space between digits is read as a point")
        return value, match.end()

    def completed(self, value: str) -> str:
        """`value` in full, if it is the shortened end of a range or of an addition."""
        if len(self.parts) < 2 or self.parts[-1].kind not in _SHORTENS:
            return value
        first, is_range = self.parts[-2].full, self.parts[-1].kind is UdcKind.EXTENSION
        if not first[-1:].isdecimal():
            return value
        full = restored(first, value) if is_range or value[0] == "." else value
        if is_range and runs_backwards(first, full):
            raise SyntaxFault(self.at, f"this range runs backwards, from {first} to {full}")
        return full

    def relates_to_name(self) -> bool:
        """As in 016:Cervantes."""
        follows_colon = bool(self.parts) and self.parts[-1].kind is UdcKind.RELATION
        return follows_colon and self.signs[self.at].isupper()
