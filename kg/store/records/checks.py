"""Stops a load that is likely a mistake, or warns of it. `force` turns a stop into a warning."""

from collections.abc import Sequence

from kg.core.errors import InputError
from kg.core.translation import Message, _, ngettext
from kg.store.options import LoadOptions, LoadReport
from kg.store.records import numbers
from kg.store.records.delivering import Intake

# A load stops if this share of its local records would be doubles, or this many are strangers.
MOST_DOUBLES = 0.1
MOST_STRANGERS = 20

_DOUBLES = _(
    "{records:,} of its records are in the source {source} under another identity, such as "
    "{number} “{title}”, so the catalogue would hold them twice. That source was loaded {how}. "
    "Do the same; or, to change that, load its whole export with --source {source} --replace; or "
    "give --force to keep both"
)
_STRANGERS = _(
    "its records have the numbers of others with unlike titles, such as “{new_title}” for "
    "“{old_title}”, and would take their place. If they are another library's, give --library; "
    "if not, give --force"
)
_STRANGER = _(
    "“{new_title}” has the number of “{old_title}”, and is taken for the same record; "
    "--library keeps two libraries' numbers apart"
)


class LoadChecks:
    """The checks on what one load brings to the source `name`. Make it before the reading."""

    def __init__(self, name: str, intake: Intake, options: LoadOptions, report: LoadReport) -> None:
        self._name, self._intake, self._force, self._report = name, intake, options.force, report
        self._faults_before = report.problem_count

    def check_dropped(self, count: int) -> None:
        if count and not self._intake.count:
            self._stop(_("nothing was read to replace it with; `kg unload` withdraws a source"))
        if count and self._report.problem_count > self._faults_before and not self._force:
            cause = ngettext(
                "--replace would drop {count:,} record, which may only be damaged in this file. "
                "Mend it, or give --force",
                "--replace would drop {count:,} records, and some may only be damaged in this "
                "file. Mend it, or give --force",
                count,
            )
            self._stop(cause)
        if count > self._intake.count:
            text = _("--replace drops most of {name}; if the file was partial, run `kg undo`")
            self._report.remarks.append(text.fill(name=self._name))

    def check_doubles(self) -> None:
        count = numbers.numbered(self._intake)
        found, of_others = numbers.doubles(self._intake)
        if len(found) > MOST_DOUBLES * count and not self._force:
            library = found[0].old_library
            how = _("with --library {name}", name=library) if library else _("without --library")
            self._stop(_DOUBLES.fill(records=len(found), how=how, **self._example(found)))
        # Two named libraries may hold the same records, but seldom nothing else.
        if found := found or (of_others if 2 * len(of_others) > count else []):
            text = ngettext(
                "{name}: {count:,} record has the number and the title of one in {source}, "
                "and is now held twice: {number} “{title}”",
                "{name}: {count:,} records have the number and the title of one in {source}, "
                "and are now held twice, such as {number} “{title}”",
                len(found),
            )
            self._report.remarks.append(text.fill(name=self._name, **self._example(found)))

    def check_strangers(self, followed: Sequence[numbers.Pair]) -> None:
        found = numbers.strangers(self._intake, followed)
        if len(found) >= MOST_STRANGERS and not self._force:
            self._stop(_STRANGERS.fill(**found[0]._asdict()))
        if found:
            self._report.remarks.append(_STRANGER.fill(**found[0]._asdict()))

    def _example(self, pairs: Sequence[numbers.Pair]) -> dict[str, str]:
        source = self._intake.database.value(
            "SELECT name FROM source WHERE id = ?", pairs[0].source
        )
        return {"source": source, "number": pairs[0].number, "title": pairs[0].old_title}

    def _stop(self, cause: Message) -> None:
        raise InputError(self._name, cause)
