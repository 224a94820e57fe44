"""The signs of UDC, as keyboards and word processors really produce them."""

import re

_LOOKALIKES = {
    '"': "“”„‟«»″ˮ˝¨〝〞",
    "'": "’‘‚‛´`′ʼʹ",
    "-": "‐‑‒–—―−\u00ad",
    "/": "⁄∕",
    ":": "∶꞉",
    "(": "<",
    ")": ">",
    " ": "\t\n\r\u0088\u0089\u0098\u009c\u00a0\u202f\u2060\u3000\ufeff"
    + "".join(map(chr, range(0x2000, 0x2010))),
}
_FULL_WIDTH = {code + 0xFEE0: chr(code) for code in range(0x21, 0x7F)}
_PLAIN = _FULL_WIDTH | {ord(typed): sign for sign, each in _LOOKALIKES.items() for typed in each}

_UNUSUAL = re.compile(r"""[^ -;=?-_a-~]|''|,,|""|'[^']*'""")
_TWO_KEY_QUOTE = re.compile(r"<<|>>|[’‘´`']{2}|,,(?=[-+0-9])")
_DOUBLED_QUOTES = re.compile(r'[^"]*(?:""[^"]+""[^"]*)+')  # as CSV leaves them
_SINGLE_QUOTES = re.compile(r"'([-+]?[0-9][-+0-9./]*(?<![-+/]))'(?! *[0-9])")


def plain(text: str) -> str:
    """Standard signs for their lookalikes. Every character keeps its offset.

    >>> plain("94<44>„19”–05")
    '94(44)"19"-05'
    """
    if not _UNUSUAL.search(text):
        return text
    text = _TWO_KEY_QUOTE.sub('" ', text).translate(_PLAIN)
    if _DOUBLED_QUOTES.fullmatch(text):
        text = text.replace('""', '" ')
    return _SINGLE_QUOTES.sub(r'"\1"', text)


def shown(character: str) -> str:
    """A character as a message can name it."""
    return f"‘{character}’" if character.isprintable() else f"U+{ord(character):04X}"
