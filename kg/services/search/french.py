"""The little grammar that a search knows, on folded words."""

MAX_WORDS = 12
STOP_WORDS = frozenset(
    {"a", "au", "aux", "d", "de", "des", "du", "en", "et", "l", "la", "le", "les"}
)


def telling(words: list[str]) -> list[str]:
    """The words worth looking for, longest first: articles only if there is nothing else."""
    kept = [word for word in words if word not in STOP_WORDS] or words
    return sorted(dict.fromkeys(kept), key=len, reverse=True)[:MAX_WORDS]


def other_numbers(word: str) -> list[str]:
    """The singular or plural that a prefix search would miss."""
    if len(word) < 4:
        return []
    if word.endswith("aux"):
        return [word[:-1], word[:-3] + "al", word[:-3] + "ail"]
    if word.endswith(("s", "x")):
        return [word[:-1]]
    return [word[: word.rindex("a")] + "aux"] if word.endswith(("al", "ail")) else []
