"""What the first bytes of any file say of its encoding. Every reader asks here."""

import codecs
import re

from kg.core.errors import InputError
from kg.core.translation import _

XML_DECLARATION = re.compile(r"""\A\s*<\?xml[^>]*?(?:encoding\s*=\s*["']([\w.:-]+)["'][^>]*)?\?>""")
# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")


def is_utf8(data: bytes) -> bool:
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def wide_encoding(head: bytes) -> str | None:
    """The UTF-16 or UTF-32 that a file is in, if any. Decoding with it keeps a byte-order mark.

    Without a mark, it is the encoding in which the first two characters, or most of the
    characters, are Latin ones.
    """
    for encoding in _WIDE:
        if head.startswith("\ufeff".encode(encoding)):
            return encoding
    for encoding in _WIDE if b"\0" in head[:2000] else ():
        text = head[:2000].decode(encoding, "replace")
        is_latin = ["\0" < character <= "\xff" for character in text]
        if is_latin[:2] == [True, True] or 2 * sum(is_latin) > len(is_latin):
            return encoding
    return None


def unsound(name: str, encoding: str, place: str = "") -> InputError:
    """The error for a file that starts in UTF-16 or UTF-32, but does not go on so."""
    return InputError(
        name, _("the file is not sound {encoding}", encoding=encoding[:6].upper()), place
    )


def decode_unicode(data: bytes, name: str) -> str:
    """The text of a file that must be in UTF-8, UTF-16 or UTF-32, with no byte-order mark.

    Queries and reports are read so, since a wrong guess at an accent would match nothing.
    """
    wide = wide_encoding(data)
    try:
        return data.decode(wide or "utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        if wide:
            raise unsound(name, wide, _("byte {number}", number=error.start)) from None
        place = _("line {number}", number=data.count(b"\n", 0, error.start) + 1)
        raise InputError(name, _("not in UTF-8; save it as UTF-8"), place) from None


def head_text(head: bytes) -> str:
    """The start of a file as text, good enough to tell its format."""
    return head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")


def declared_code_page(head: bytes) -> str | None:
    """The code page that an XML declaration names, unless a byte-order mark contradicts it."""
    declaration = XML_DECLARATION.match(head.decode("latin-1"))
    try:
        name = codecs.lookup(declaration[1]).name if declaration and declaration[1] else ""
    except LookupError:
        return None
    if name in ("iso8859-1", "ascii"):
        return "cp1252"  # Files that declare these hold Windows' œ and ’ as often as not.
    is_code_page = name.startswith(("cp", "iso8859", "mac", "koi"))
    # The declaration was just read as ASCII, so a code page that is not ASCII is a mistake.
    return name if is_code_page and b"<?xml".decode(name) == "<?xml" else None
