"""Makes a change to the store, or rehearses it, and prints what it did."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import asdict

from kg.cli.data import shown_progress
from kg.cli.language import translated
from kg.cli.output import print_csv, print_json, say
from kg.core.text import printable
from kg.core.translation import _
from kg.services.changes import EFFECT_NAMES, describe_change, effect_details
from kg.store.options import LoadReport
from kg.store.records.history import Effect, read_changes, read_effects
from kg.store.store import Store
from kg.store.summary import summarise

_EFFECT_KEYS = ("id", "label", "change", "kind", "before", "after")


def change_store(
    target: Store,
    change: Callable[..., LoadReport],
    *,
    dry_run: bool = False,
    as_json: bool = False,
) -> None:
    """Make a change, given as a method of `Store`, and say what came of it."""
    with target.rehearsal() if dry_run else nullcontext(target) as changed:
        with shown_progress() as progress:
            report = change(changed, progress=progress)
        _print_outcome(target, changed, report, as_json=as_json)


def _print_outcome(target: Store, changed: Store, report: LoadReport, *, as_json: bool) -> None:
    """`changed` is the `target`, or in a dry run the copy of it that took the change."""
    is_dry_run = changed is not target
    with changed.open() as snapshot:
        summary = summarise(snapshot)
        change = next((c for c in read_changes(snapshot.folder) if c.number == report.change), None)
        effects = read_effects(snapshot.folder, change.number) if change and is_dry_run else ()
        if as_json:
            problems = [vars(problem) for problem in report.problems]
            item = vars(report) | {"problems": problems} | asdict(summary)
            print_json([item | {"effects": list(map(asdict, effects))} if is_dry_run else item])
            return
        print_effects(effects, "text")
    totals = _(
        "Resources: {added:,} added, {replaced:,} replaced, "
        "{unchanged:,} unchanged, {older:,} older than the stored ones."
    )
    if not change or change.action in ("load", "rebuild"):
        say(totals.fill(**vars(report)))
    if faults := report.problem_count:
        say(_("Faults stepped over: {count:,} (--strict refuses them).", count=faults))
    if change:
        text = (
            _("Change {number} would be: {what}.") if is_dry_run else _("Change {number}: {what}.")
        )
        say(text.fill(number=change.number, what=describe_change(change)))
    if is_dry_run:
        say(_("{store} would hold {summary}.", store=target.path, summary=summary))
        say(_("This was a dry run: the store is as it was."))
    else:
        say(_("{store} holds {summary}.", store=target.path, summary=summary))


def print_effects(effects: Iterable[Effect], output_format: str) -> None:
    if output_format == "json":
        print_json(map(asdict, effects))
    elif output_format == "csv":
        print_csv(map(asdict, effects), _EFFECT_KEYS, " | ")
    else:
        names = {key: translated(name) for key, name in EFFECT_NAMES.items()}
        width = max(map(len, names.values()))
        for effect in effects:
            details = translated(effect_details(effect))
            line = f"{names[effect.kind, effect.change]:{width}}  {effect.label}"
            print(printable(f"{line}{details and f' ({details})'} <{effect.id}>"))
