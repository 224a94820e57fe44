"""The grammar of UDC, read from left to right.

    notation  = operand { ("+" | "/" | ":" | "::") operand }
    operand   = (number | "[" notation "]" | auxiliary) { auxiliary | name | number }
    auxiliary = "(" notation ")" | '"' time '"' | ("=" | "-" | ".0" | "'") number | "*" code

After `/` or `+`, a number may leave out the groups of digits it shares with the one before.
"""

import re

from kg.core.translation import _
from kg.subjects.udc.cursor import Cursor
from kg.subjects.udc.names import read_name, starts_name
from kg.subjects.udc.notation import CONNECTORS, PARENTHESISED, SyntaxFault, UdcKind, shown, spelt
from kg.subjects.udc.periods import read_periods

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
_DIGIT = re.compile("[0-9]")

_SIGNS = {"+": UdcKind.ADDITION, "/": UdcKind.EXTENSION, ":": UdcKind.RELATION}
_CHARACTERISTICS = ("-02", "-03", "-04", "-05")
_AFTER_COLON = {UdcKind.FORM: UdcKind.NUMBER, UdcKind.PEOPLE: UdcKind.PLACE}  # (0:82-31), (=1:44)
_SHORTENS = (UdcKind.EXTENSION, UdcKind.ADDITION)
_INTERRUPTS = PARENTHESISED | {UdcKind.TIME, UdcKind.NAME}  # Digits may go on after it: 354(44)51.
_ADVICE = {
    ",": _("a number takes points, and two notations take + or a line each"),
    ";": _("two notations take + or a line each"),
    "$": _("give the subfield's text without its code"),
}
_NO_NUMBER_BEFORE = _("a number is missing before {sign}")


class NotationReader(Cursor):
    """Reads a notation into `parts`. Raises `SyntaxFault`."""

    def read(self) -> None:
        if prefix := _PREFIX.match(self.signs):
            self.add(UdcKind.PREFIX, prefix.end(), "")
        self.sequence()
        while self.signs.startswith("]", self.at) and any(p.kind in CONNECTORS for p in self.parts):
            # A group that starts the notation may go without its opening bracket: 37:94](438).
            self.add(UdcKind.GROUP, self.at + 1, "]")
            self.sequence()
        if self.at < len(self.signs):
            raise SyntaxFault(self.at, _("{sign} closes nothing", sign=shown(self.signs[self.at])))

    def sequence(self) -> None:
        """Read up to a closing bracket or the end."""
        self.skip_spaces(self.at)
        while self.at < len(self.signs) and self.signs[self.at] not in ")]":
            self.component(self.signs[self.at])
        if not self.parts:
            raise SyntaxFault(self.at, _("a number is missing"))
        if self.awaits_operand():
            last = self.parts[-1]
            offset = self.taken - len(last.text.lstrip())
            raise SyntaxFault(offset, _("a number is missing after {sign}", sign=shown(last.value)))

    def component(self, sign: str) -> None:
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
            cause = _("{sign} is not a UDC sign", sign=shown(self.typed[self.at]))
            if sign in _ADVICE:
                cause = _("{cause}: {advice}", cause=cause, advice=_ADVICE[sign])
            raise SyntaxFault(self.at, cause)

    def number(self) -> None:
        value, end = self.digits_from(self.at)
        if len(self.parts) > 1 and self.parts[-1].kind is UdcKind.EXTENSION:
            first = self.parts[-2]
            if full := _with_sign(first.full, value):
                self.add(first.kind, end, value, full)
                return
        if self.awaits_operand():
            kind = self.table
        elif self.parts[-1].kind in _INTERRUPTS:
            kind = UdcKind.CONTINUATION if self.operand_has_number() else self.table
        else:
            raise SyntaxFault(self.at, _("a sign (+, / or :) is missing before this number"))
        if self.parts and self.parts[-1].kind is UdcKind.RELATION and not value.startswith("0"):
            kind = _AFTER_COLON.get(kind, kind)
        if kind is UdcKind.NUMBER and not _USUAL_POINTS.fullmatch(value):
            self.warn(self.at, _("a point usually follows every third digit"))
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
        elif self.awaits_operand():
            raise SyntaxFault(self.at, _("the digits before this point are missing"))
        else:
            self.add(UdcKind.CONTINUATION, end, value)

    def auxiliary(self, sign: str) -> None:
        if sign == "=" and (dots := _ELLIPSIS.match(self.signs, self.at + 1)):
            self.add(UdcKind.LANGUAGE, dots.end(), "=...")
            return
        value, end = self.digits_from(self.at + 1, whole=sign == "=")
        value = sign + value
        if sign == "=":
            is_people = self.table in (UdcKind.PEOPLE, UdcKind.PLACE)
            kind = UdcKind.PEOPLE if is_people else UdcKind.LANGUAGE
        elif sign == "'":
            kind = UdcKind.APOSTROPHE
        else:
            is_common = value.startswith(_CHARACTERISTICS) and self.table is not UdcKind.PLACE
            kind = UdcKind.CHARACTERISTIC if is_common else UdcKind.HYPHEN
        self.add(kind, end, value, self.completed(value))

    def connector(self, sign: str) -> None:
        if self.awaits_operand():
            raise SyntaxFault(self.at, _NO_NUMBER_BEFORE.fill(sign=shown(sign)))
        if fixed := _FIXED_RELATION.match(self.signs, self.at):
            self.add(UdcKind.FIXED_RELATION, fixed.end(), "::")
        else:
            self.add(_SIGNS[sign], self.at + 1, sign)

    def name(self) -> None:
        if self.awaits_operand() and not self.relates_to_name():
            raise SyntaxFault(self.at, _("a number or an auxiliary is expected here, not a word"))
        follows_name = self.parts[-1].kind is UdcKind.NAME
        value, end = read_name(self.signs, self.at, follows_name=follows_name)
        if value.islower() and not follows_name:
            self.warn(self.at, _("read as a name; if it is a remark, move it to a note"))
        self.add(UdcKind.NAME, end, value)

    def external(self) -> None:
        match = _EXTERNAL.match(self.signs, self.at)
        if not match:
            raise SyntaxFault(self.at, _("a code from outside UDC is missing after ‘*’"))
        if not self.parts:
            raise SyntaxFault(self.at, _NO_NUMBER_BEFORE.fill(sign=shown("*")))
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
            self.close(opening, ")")
        finally:
            inner, self.parts, self.table, self.taken = self.parts, outer, table, taken
        value = f"({spelt(inner)})"
        self.add(kind, self.at + 1, value, value, *inner)

    def group(self) -> None:
        opening = self.at
        if not self.awaits_operand() and self.operand_has_number():
            self.warn(opening, _("a sign (+ or :) usually stands before a bracket"))
        self.descend()
        self.add(UdcKind.GROUP, opening + 1, "[")
        self.sequence()
        self.close(opening, "]")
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
        """The number at `start`, and where it ends. With `whole`, it does not stop at `.0`."""
        pattern = _SUBJECT_DIGITS if self.table is UdcKind.NUMBER and not whole else _TABLE_DIGITS
        match = pattern.match(self.signs, start)
        if not match:
            sign = shown(self.signs[start - 1])
            raise SyntaxFault(start - 1, _("a digit is missing after {sign}", sign=sign))
        value = match[0]
        if " " in value:
            value = _POINT.sub(".", value.lstrip())
            if value.count(".") > match[0].count("."):
                self.warn(start, _("a space between digits is read as a point"))
        return value, match.end()

    def completed(self, value: str) -> str:
        """`value` in full, if it is the shortened end of a range or of an addition."""
        if len(self.parts) < 2 or self.parts[-1].kind not in _SHORTENS:
            return value
        first, is_range = self.parts[-2].full, self.parts[-1].kind is UdcKind.EXTENSION
        if not first[-1:].isdecimal():
            return value
        full = _restored(first, value) if is_range or value[0] == "." else value
        # The order can be judged only where both ends have the same pattern, as in 616.93/616.91.
        if is_range and full < first and _DIGIT.sub("0", first) == _DIGIT.sub("0", full):
            cause = _("this range runs backwards, from {first} to {last}", first=first, last=full)
            raise SyntaxFault(self.at, cause)
        return full

    def relates_to_name(self) -> bool:
        """Whether a proper name follows a colon, where it may replace a number: 016:Cervantes."""
        follows_colon = bool(self.parts) and self.parts[-1].kind is UdcKind.RELATION
        return follows_colon and self.signs[self.at].isupper()


def _restored(first: str, last: str) -> str:
    """The end of a range, with the digits that it shares with the start put back.

    >>> _restored("616.91", ".93"), _restored("616.91", "93"), _restored("616.9", "618")
    ('616.93', '616.93', '618')
    """
    if last[0] == ".":
        # It replaces as many groups of digits as it has, but never the first.
        return first.rsplit(".", last.count("."))[0] + last
    stem, point, group = first.rpartition(".")
    # The point is often left out. But 159.96/17 and 616.123/618 end on whole numbers.
    is_near = len(last) > 1 and last[0] == first[0] and last > first[: len(last)]
    if point and last.isdecimal() and len(last) <= len(group) and last >= group and not is_near:
        return f"{stem}.{last}"
    return last


def _with_sign(first: str, last: str) -> str | None:
    """The end of a range of auxiliaries, with the sign that 82-1/9 omits. None for other ranges.

    >>> _with_sign("-1", "9"), _with_sign(".01", "09"), _with_sign("-1", "89"), _with_sign("1", "9")
    ('-9', '.09', None, None)
    """
    sign, number = first[0], first[1:]
    if sign not in "-.'=" or not number[:1].isdecimal():
        return None
    if "." in number and len(last) < 3 and last[0] != "0":
        return _restored(first, "." + last)
    return sign + last if last[0] == "0" or len(last) <= min(len(number), 2) else None
