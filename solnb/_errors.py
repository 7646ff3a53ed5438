"""The error family. Every message names the cause and, where there is one, the mend."""

import difflib
import warnings
from collections.abc import Iterable
from contextlib import AbstractContextManager


class SolnbError(Exception):
    """Base of every error that solnb raises on purpose."""


class InputError(SolnbError, ValueError):
    """An argument or a dataset cannot be used as it is."""


class ReadError(InputError):
    """A file cannot be read, or can be read in more than one way."""


class FitError(SolnbError):
    """The data do not determine what was asked for."""


class DownloadError(SolnbError):
    """A public dataset is not on this machine and could not be fetched intact."""


class ClaimError(SolnbError):
    """A paper's claim no longer has its recorded outcome."""


class SolnbWarning(UserWarning):
    """The result stands, but something about it needs a look."""


def without_cautions() -> AbstractContextManager[None]:
    """Silence SolnbWarning, for a caller that tells the user the same in its own way."""
    return warnings.catch_warnings(action="ignore", category=SolnbWarning)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest match."""
    choices = list(known)
    near = difflib.get_close_matches(str(name), choices, n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    listed = ", ".join(choices[:40]) + (", ..." if len(choices) > 40 else "")
    return InputError(f"Unknown {kind} {name!r}.{hint} Choose from: {listed}.")
