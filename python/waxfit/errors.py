"""Exceptions and warnings."""

import re
import sys
import warnings
from collections.abc import Iterable


def _in_keywords(message: str) -> str:
    """Rewrites the choices that the library names as a campaign has them, such as `sheet: 2`, as keyword arguments."""
    message = re.sub(r'`columns: \{(".*?"): (.*?)\}`', r'columns={\1: "\2"}', message)
    return re.sub(r"`(\w+): ([^`]*)`", r'\1="\2"', message)


class WaxfitError(Exception):
    """Any error of waxfit's. It has a `cause`, and a `fix` where one is known."""

    def __init__(self, message: str) -> None:
        message = _in_keywords(message)
        super().__init__(message)
        self.cause, _, self.fix = message.partition("\n  fix: ")


class InputError(WaxfitError, ValueError):
    """A table or an argument cannot be used."""


class FileError(WaxfitError, OSError):
    """A file cannot be read or written."""


class SolveError(WaxfitError, RuntimeError):
    """The model does not cover a state, or has no answer there."""


class WaxfitWarning(UserWarning):
    """Something was assumed, left out or extrapolated, or a point could not be solved."""


def _warn(notices: Iterable[str]) -> None:
    """Warns in the name of the first caller outside the package."""
    for notice in notices:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(_in_keywords(notice), WaxfitWarning, stacklevel=level)
