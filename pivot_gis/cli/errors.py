"""Errors in the language and units of the command line that caused them, with its own options as remedies."""

from __future__ import annotations

import re
import shlex
import sys
from functools import partial

import click

from .. import LANGUAGES, SYSTEMS, Wording

_ACTIVE_IN_QUOTES = re.compile(r'["`\\!]|\$[^ /):]')  # what a POSIX shell still acts on between double quotes


def option_names(command: click.Command | None) -> partial[str | None]:
    """What remedies call things in this command."""
    return partial(_option, frozenset(flag for one in (command.params if command else ()) for flag in one.opts))


def _option(flags: frozenset[str], name: str, value: str) -> str | None:
    """A command with no table of its own gives the terrain's table options no prefix."""
    flag = next((flag for flag in (f"--{name}", f"--{name.removeprefix('terrain-')}") if flag in flags), None)
    return f"{flag} {quoted(value)}" if flag and value else flag


def quoted(value: str) -> str:
    """An argument as the user's shell takes it. Double quotes are the one form that cmd.exe shares with the others.

    >>> print(quoted("distance=Distância:m"), quoted("distance=Dist. (m):m"))
    distance=Distância:m "distance=Dist. (m):m"
    """
    if re.fullmatch(r"[\w=:./+-]+", value):
        return value
    if sys.platform != "win32" and _ACTIVE_IN_QUOTES.search(value):
        return shlex.quote(value)
    return '"{}"'.format(value.replace('"', '""'))


def wording_of(command: click.Command | None, arguments: list[str]) -> Wording:
    """The wording that a command line asks for, read before any mistake in it can stop the parser."""

    def chosen(flag: str, choices: tuple[str, ...]) -> str:
        given = re.findall(rf"\0{flag}[\0=]({'|'.join(choices)})", "\0".join(["", *arguments, ""]).lower())
        return str(given[-1]) if given else choices[0]

    return Wording(chosen("--lang", LANGUAGES), chosen("--units", SYSTEMS), option_names(command))


def usage_text(error: click.UsageError, wording: Wording) -> str:
    """A mistake in the command line itself, for which click has only English."""
    if isinstance(error, click.BadParameter) and error.param:
        name = error.param.opts[0] if isinstance(error.param, click.Option) else error.param.human_readable_name
        if isinstance(error, click.MissingParameter):
            return wording.say("{name} is missing. Add it; --help lists what the command takes.", name=name)
        kind = error.param.type
        if isinstance(kind, click.Choice):
            return wording.say(
                "{name} does not take this value. Use one of: {choices}.", name=name, choices=tuple(kind.choices)
            )
        if isinstance(kind, click.IntRange):
            return wording.say(
                "{name} takes a whole number from {low} to {high}.", name=name, low=kind.min, high=kind.max
            )
        return wording.say("{name} takes a plain number, with no unit.", name=name)
    if isinstance(error, click.NoSuchOption):
        return wording.say("there is no option {name}. See --help for those that there are.", name=error.option_name)
    if isinstance(error, click.BadOptionUsage):
        return wording.say("{name} lacks its value, or takes none.", name=error.option_name)
    return wording.say(
        'the command line is not understood ({reason}). Put values with spaces in quotes, like "35 psi".',
        reason=error.message,
    )
