"""Write a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from solnb._errors import InputError

Location: TypeAlias = str | os.PathLike[str]


def as_path(location: Location) -> Path:
    if not isinstance(location, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not a {type(location).__name__}.")
    return Path(location).expanduser()


def destination(location: Location, suffixes: Collection[str]) -> tuple[Path, str]:
    """The path and its suffix. Insisting on one also keeps a slip from replacing the data."""
    path = as_path(location)
    if (suffix := path.suffix[1:].lower()) not in suffixes:
        listed = ", ".join(f".{known}" for known in suffixes)
        raise InputError(f"Cannot write {path}: for this, the name must end in {listed}.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    return path, suffix


def write_atomically(path: Path, content: bytes) -> None:
    """If anything fails, a file that was there stays as it was."""
    target = path.resolve()  # a link keeps pointing at the result
    draft = target.with_name(f".solnb-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    finally:
        with suppress(OSError):
            draft.unlink()
