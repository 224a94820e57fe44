"""The store's history in words, for the command line and the pages."""

from collections.abc import Callable, Iterator

from kg.core.translation import Message, _, joined, ngettext, pgettext
from kg.store.records.history import Action, Effect, EffectKind, StoreChange

EFFECT_NAMES = {
    ("heading", EffectKind.REMOVED): _("heading removed"),
    ("heading", EffectKind.RENAMED): _("heading renamed"),
    ("heading", EffectKind.RECODED): _("heading recoded"),
    ("heading", EffectKind.ADDED): _("heading added"),
    ("heading", EffectKind.CHANGED): _("heading changed"),
    ("record", EffectKind.REMOVED): _("record removed"),
    ("record", EffectKind.ADDED): _("record added"),
    ("record", EffectKind.CHANGED): pgettext("effect", "record changed"),
    ("record", EffectKind.TOUCHED): _("record touched"),
}

_COUNTED: dict[tuple[str, EffectKind], Callable[[int], Message]] = {
    ("heading", EffectKind.REMOVED): lambda n: ngettext(
        "{count:,} heading removed", "{count:,} headings removed", n
    ),
    ("heading", EffectKind.RENAMED): lambda n: ngettext(
        "{count:,} heading renamed", "{count:,} headings renamed", n
    ),
    ("heading", EffectKind.RECODED): lambda n: ngettext(
        "{count:,} heading recoded", "{count:,} headings recoded", n
    ),
    ("heading", EffectKind.ADDED): lambda n: ngettext(
        "{count:,} heading added", "{count:,} headings added", n
    ),
    ("heading", EffectKind.CHANGED): lambda n: ngettext(
        "{count:,} heading otherwise changed", "{count:,} headings otherwise changed", n
    ),
    ("record", EffectKind.REMOVED): lambda n: ngettext(
        "{count:,} record removed", "{count:,} records removed", n
    ),
    ("record", EffectKind.ADDED): lambda n: ngettext(
        "{count:,} record added", "{count:,} records added", n
    ),
    ("record", EffectKind.CHANGED): lambda n: ngettext(
        "{count:,} record changed", "{count:,} records changed", n
    ),
    ("record", EffectKind.TOUCHED): lambda n: ngettext(
        "{count:,} record touched", "{count:,} records touched", n
    ),
}
_ACTIONS = {
    Action.LOAD: _("load of {sources}"),
    Action.UNLOAD: _("withdrawal of {sources}"),
    Action.UNDO: _("undoing of change {undoes}"),
    Action.REBUILD: _("rebuild"),
    Action.UPGRADE: _("upgrade to a new release"),
}
_NO_CODE = pgettext("effect", "no code")
_SOURCES_NAMED = 3


def name_of(change: StoreChange) -> Message:
    names: list[object] = [*change.sources[:_SOURCES_NAMED]]
    if more := len(change.sources) - len(names):
        names.append(_("and {count:,} more", count=more))
    name = _ACTIONS[change.action].fill(sources=joined(names), undoes=change.undoes)
    if change.action is Action.UNDO and not change.undoes:
        name = _("undoing of a change that is no longer listed")
    if change.undone_by:
        return _("{name}, undone by change {number}", name=name, number=change.undone_by)
    return name


def counts_of(change: StoreChange) -> Iterator[tuple[tuple[str, EffectKind], int, Message]]:
    """Each effect that a change had, with its number, alone and in words."""
    for (kind, what), worded in _COUNTED.items():
        if count := change.counts[f"{kind}s"].get(what):
            yield (kind, what), count, worded(count)


def describe_change(change: StoreChange) -> Message:
    counts = [text for _effect, _count, text in counts_of(change)]
    if change.action is Action.UPGRADE and not counts:
        return name_of(change)
    effects = joined(counts) if counts else _("no heading or record differs")
    return joined([name_of(change), effects], pgettext("between two counts", "; "))


def effect_details(effect: Effect) -> str:
    """What there is to say of an effect, beyond its kind and the label."""
    if effect.change is EffectKind.RENAMED:
        return _("was “{label}”", label=effect.before)
    if effect.change is EffectKind.RECODED:
        return joined([codes or _NO_CODE for codes in (effect.before, effect.after)], " → ")
    if effect.after and effect.change is EffectKind.REMOVED:
        return _("merged into “{label}”", label=effect.after)
    if effect.change is EffectKind.TOUCHED:
        return _("uses “{label}”", label=effect.after)
    return effect.after
