"""The errors and warnings that banknet raises on purpose."""

import difflib
import functools
import inspect
from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from banknet.spelling import for_the_caller

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class BanknetError(Exception):
    """A failure with a message meant for the user. The command line exits with 1."""

    def __str__(self) -> str:
        return for_the_caller(super().__str__())


class InputError(BanknetError, ValueError):
    """A file, setting or question that the user must correct. The command line exits with 2."""


class StudyError(InputError):
    """A folder that is not a study, is damaged, or comes from a newer banknet."""


class StudyBusyError(BanknetError):
    """Another run is writing to the same folder."""


class BanknetWarning(UserWarning):
    """Base of banknet's warnings, so that one filter covers them all."""

    def __str__(self) -> str:
        return for_the_caller(super().__str__())


class EstimationWarning(BanknetWarning):
    """An estimate failed, did not converge, or needed a fallback."""


class DiagnosticWarning(BanknetWarning):
    """The data strain an assumption of the model."""


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that names the nearest choices, with a leading space; empty if none is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.casefold(), by_folded, n=3, cutoff=0.6)
    if not nearest:
        return ""
    return f" Did you mean {' or '.join(repr(by_folded[match]) for match in nearest)}?"


def suggesting_keywords(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a misspelled keyword an InputError that names the nearest. Adds one stack level."""

    @functools.wraps(function)
    def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        choices = sorted(inspect.signature(function).parameters)
        if unknown := min(keywords.keys() - choices, default=""):
            hint = did_you_mean(unknown, choices) or f" They are {', '.join(choices)}."
            raise InputError(f"`{unknown}` is not an option of {function.__name__}.{hint}")
        return function(*arguments, **keywords)

    return checked
