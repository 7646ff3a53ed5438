"""Public files that solnb may not redistribute, fetched once and checked by their hash."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

from solnb._errors import DownloadError


@dataclass(frozen=True)
class RemoteFile:
    """A file pinned by its address and SHA-256 hash."""

    name: str
    url: str
    sha256: str

    def local(self) -> Path | None:
        """An intact copy in the folder that SOLNB_DATA names or in the cache, with no network."""
        if folder := os.environ.get("SOLNB_DATA"):
            for name in (self.name, unquote(self.url.rpartition("/")[2])):
                path = Path(folder).expanduser() / name
                if path.is_file():
                    if not self._matches(path):
                        raise DownloadError(
                            f"{path} is not the published file: its SHA-256 hash should be "
                            f"{self.sha256}. Replace it, or read your version with solnb.read."
                        )
                    return path
        cached = _cache() / self.name
        return cached if cached.is_file() and self._matches(cached) else None

    def fetch(self) -> Path:
        """The local copy, downloaded first if there is none."""
        import pooch

        if path := self.local():
            return path
        try:
            return Path(pooch.retrieve(self.url, f"sha256:{self.sha256}", self.name, _cache()))
        except OSError as error:  # the errors of requests are among these
            raise DownloadError(
                f"Could not download {self.url} ({type(error).__name__}). With no network, save "
                f"it as {self.name} in a folder and set SOLNB_DATA to that folder."
            ) from error
        except ValueError as error:
            raise DownloadError(
                f"The file at {self.url} does not have the expected SHA-256 hash, so it was "
                "discarded. Try again; if it persists, a proxy or the source has changed the file."
            ) from error

    def _matches(self, path: Path) -> bool:
        return hashlib.sha256(path.read_bytes()).hexdigest() == self.sha256


def _cache() -> Path:
    import pooch

    return Path(os.environ.get("SOLNB_CACHE") or pooch.os_cache("solnb"))
