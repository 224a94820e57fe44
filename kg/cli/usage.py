"""Help and usage errors, in the language of the run.

Typer has no way to translate its own words, so they are recognised in the English that it writes.
A sentence that another version of Typer words differently just stays in English.
"""

import io
from collections.abc import Iterable
from typing import Any

import typer
from typer.core import TyperGroup

from kg.cli import language
from kg.cli.language import translated
from kg.core.causes import recognised
from kg.core.translation import Message, _

# Typer does not export Click's classes, and its later versions hold their own copy of them.
UsageError: Any = typer.BadParameter.__base__
_HelpFormatter: Any = typer.Context.formatter_class

# The first one that matches is used, so a message comes before any shorter form of it.
_TYPER_MESSAGES = (
    _("Usage: {pattern}"),
    _("Arguments:"),
    _("Options:"),
    _("Commands:"),
    _("Show this message and exit."),
    _("{help}[default: {value}]"),
    _("{help}[env var: {variable}]"),
    _("{help}[required]"),
    _("Try '{command}' for help."),
    _("Error: {cause}"),
    _("Invalid value: {cause}"),
    _("Invalid value for {name} (env var: {variable}): {cause}"),
    _("Invalid value for {name}: {cause}"),
    _("Missing command."),
    _("Missing argument {name}."),
    _("Missing option {name}."),
    _("No such command {name}. Did you mean {others}?"),
    _("No such command {name}."),
    _("No such option: {name} (Possible options: {others})"),
    _("No such option: {name}"),
    _("Got unexpected extra argument(s) ({values})"),
    _("Option {name} requires an argument."),
    _("Option {name} does not take a value."),
    _("{value} is not one of {choices}."),
    _("{value} is not in the range {range}."),
    _("{value} is not a valid {type}."),
    _("Directory {name} does not exist."),
    _("Directory {name} is a file."),
    _("Path {name} is not readable."),
)


def _reworded(text: str) -> str:
    """Translate each line that is one of Typer's messages, and likewise what fills its gaps."""
    if language.current == "en":
        return text
    if "\n" in text:
        return "\n".join(map(_reworded, text.split("\n")))
    if not (message := recognised(text, _TYPER_MESSAGES)):
        return text
    gaps = {name: _reworded(str(value)) for name, value in message.values.items()}
    return translated(message.fill(**gaps))


def usage_error_text(error: Any) -> str:
    """What Typer would print for a `UsageError`."""
    error.message = translated(error.message)
    shown = io.StringIO()
    error.show(shown)
    return _reworded(shown.getvalue()).removesuffix("\n")


class _Formatter(_HelpFormatter):  # type: ignore[misc]
    def write_dl(self, rows: Iterable[tuple[str, str]]) -> None:
        """Translate the help of the options before it is wrapped over several lines."""
        super().write_dl([(name, _reworded(text)) for name, text in rows])

    def getvalue(self) -> str:
        return _reworded(super().getvalue())


class _Context(typer.Context):
    formatter_class = _Formatter


class RootGroup(TyperGroup):
    """`kg` itself. It shares its `--lang` with every command under it, and translates all help."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        [self._lang] = (option for option in self.params if option.name == "lang")
        self._localise(self)

    def _localise(self, command: Any) -> None:
        command.context_class = _Context
        for each in (command, *command.params):
            # Typer has made a plain string of each message, but its English is its msgid.
            each.help = each.help and translated(Message(each.help, {}))
        for child in getattr(command, "commands", {}).values():
            self._localise(child)
            child.params.append(self._lang)
