"""`kg rvm check` and `kg rvm build`."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import typer

from kg.cli import language, options
from kg.cli.language import translated
from kg.cli.options import REQUIRED, argument, flag, option
from kg.cli.output import counted, print_json, warn
from kg.core.errors import InputError, OnProblem, refuse
from kg.core.translation import _, joined, pgettext
from kg.subjects.rvm.build import build_field
from kg.subjects.rvm.check import FieldToCheck, check_fields, typed_field
from kg.subjects.rvm.judgement import Judgement

rvm = typer.Typer()

_CODES = flag("--codes", _("Add domain codes, inferred from the RAMEAU form."))
_LIKE_A_FIELD = re.compile(r"[$|‡ǂ]|^\s*=?[0-9]{3}\s")
_VERDICTS = {
    "valid": pgettext("RVM verdict", "valid"),
    "invalid": pgettext("RVM verdict", "invalid"),
    "refer": pgettext("RVM verdict", "refer"),
    "not-theme": pgettext("RVM verdict", "not-theme"),
}


@rvm.command(help=_("Judge fields by the nine theme tables, and propose the right field."))
def check(
    inputs: list[str] | None = argument(
        "[FIELD|FILE]...",
        _(
            "Fields such as '650 #6 $aDésir au cinéma', lists of them, or MARC 21 files; "
            "- is standard input."
        ),
    ),
    output_format: options.Format = options.FORMAT,
    codes: bool = _CODES,
    strict: bool = options.STRICT,
    allow_truncated: bool = options.ALLOW_TRUNCATED,
    store: Path | None = options.STORE,
) -> None:
    if not inputs and sys.stdin.isatty():
        raise typer.BadParameter(_("give a field, a file, or - for standard input"))
    problems: list[InputError] = []

    def report(problem: InputError) -> None:
        problems.append(problem)
        warn(problem)

    fields = _fields(inputs or ["-"], refuse if strict else report, allow_truncated)
    verdicts = _show(check_fields(fields, lang=language.current), output_format, codes, store)
    if verdicts.total() != 1:
        counts = joined(
            pgettext("RVM verdict", "{count:,} {verdict}", count=count, verdict=_VERDICTS[verdict])
            for verdict, count in verdicts.most_common()
        )
        warn(_("Fields: {counts}.", counts=counts) if verdicts else _("Fields: none."))
    raise typer.Exit(2 if problems else 1 if verdicts["invalid"] else 0)


@rvm.command(
    help=_("Build the MARC 21 field for a subject in a medium, and name the table that gives it.")
)
def build(
    subject: str = argument(
        "SUBJECT", _("'Femmes -- Conditions sociales', or with subfield codes."), REQUIRED
    ),
    medium: str = option(
        "--medium NAME",
        _("literature, art, cinema..., or in French. A wrong name lists them."),
        REQUIRED,
    ),
    kind: str | None = option(
        "--kind NAME",
        _("common-noun, person, place, conflict..., or in French. A wrong name lists them."),
    ),
    places: list[str] | None = option(
        "--place PLACE", _("A place to follow the theme; repeatable.")
    ),
    forms: list[str] | None = option("--form FORM", _("A form to follow the theme; repeatable.")),
    term: str | None = option(
        "--term WORDS", _("What completes the subdivision: révolte, le Talmud.")
    ),
    as_form: bool = flag("--as-form", _("The item holds the works themselves: $v, not $x.")),
    output_format: options.Format = options.FORMAT,
    codes: bool = _CODES,
    store: Path | None = options.STORE,
) -> None:
    built = build_field(
        subject,
        medium=medium,
        kind=kind,
        places=places or (),
        forms=forms or (),
        term=term,
        as_form=as_form,
        lang=language.current,
    )
    raise typer.Exit(1 if _show([built], output_format, codes, store)["invalid"] else 0)


def _fields(
    inputs: Iterable[str], on_problem: OnProblem, allow_truncated: bool
) -> Iterator[FieldToCheck]:
    from kg.subjects.rvm.inputs import fields_in_file

    for text in inputs:
        # os.path, unlike Path, answers False for text that is too long to be a file's name.
        if text == "-" or os.path.exists(text):  # noqa: PTH110
            yield from fields_in_file(Path(text), on_problem, allow_truncated=allow_truncated)
        elif not _LIKE_A_FIELD.search(text):
            cause = _("neither a file nor a field such as '650 #6 $aDésir au cinéma'")
            on_problem(InputError(repr(text[:200]), cause))
        else:
            try:
                yield typed_field(text)
            except InputError as problem:
                on_problem(problem)


def _show(
    judgements: Iterable[Judgement], output_format: str, codes: bool, store: Path | None
) -> Counter[str]:
    """Print the judgements as they come, and return the number that got each verdict."""
    if codes:
        from kg.cli.data import open_data
        from kg.subjects.rvm.codes import with_codes

        with open_data(None, store) as snapshot:
            return _show(with_codes(judgements, snapshot), output_format, False, None)
    verdicts: Counter[str] = Counter()
    judgements = counted(judgements, verdicts, by="verdict")
    if output_format == "json":
        print_json(judgement.as_json() for judgement in judgements)
    else:
        # Most of a catalogue's headings are not themes, and would bury those that are.
        for judgement in judgements:
            if judgement.verdict != "not-theme" or not judgement.record:
                _print(judgement)
    return verdicts


def _print(judged: Judgement) -> None:
    line = f"{translated(_VERDICTS[judged.verdict]):<9} {judged.field or judged.subject}"
    record = _("record {number}", number=judged.record)
    print(f"{line}  ({translated(record)})" if judged.record else line)
    details = [
        *((pgettext("rvm", "note"), message) for message in judged.messages),
        (pgettext("rvm", "fix"), judged.fix),
        *((pgettext("rvm", "choice"), choice) for choice in judged.choices),
        (pgettext("rvm", "table"), judged.table and joined(_table(judged))),
        (pgettext("rvm", "request"), judged.request != "none" and judged.request),
        ("RAMEAU", judged.rameau),
        (pgettext("rvm", "codes"), " ".join(judged.codes or ())),
    ]
    for name, text in details:
        if text:
            print(f"  {translated(name):<7} {translated(text)}")


def _table(judged: Judgement) -> Iterator[str]:
    yield f"{judged.table} ({judged.medium})"
    if judged.construction:
        yield judged.construction
    if judged.place_may_follow:
        yield _("a place may follow")
    if judged.restored:
        yield _("tick restored from an example or a footnote")
