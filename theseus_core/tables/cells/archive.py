"""Open a zip, which an xlsx or ods workbook also is, within the limit of its unpacked size."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from theseus_core.model.common.errors import InputError

MOST_UNPACKED = 64_000_000
"""Room for a million readings in a wide workbook, at about 40 bytes of XML each."""


class Archive:
    """`sizes` has the unpacked size of each member, by its name."""

    def __init__(self, content: bytes) -> None:
        with _zip_errors():
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.sizes = {part.filename: part.file_size for part in self._zip.infolist()}
        if (size := sum(part.file_size for part in self._zip.infolist())) > MOST_UNPACKED:
            raise InputError(
                f"This file unpacks to {size / 1e6:,.0f} MB, over the limit of "
                f"{MOST_UNPACKED / 1e6:.0f} MB: save the readings alone, as CSV."
            )

    def read(self, name: str) -> bytes:
        """A member's bytes, up to the size that it declares. A missing member has none."""
        if not (size := self.sizes.get(name)):
            return b""
        with _zip_errors(), self._zip.open(name) as member:
            return member.read(size)


@contextmanager
def _zip_errors() -> Iterator[None]:
    """Put this around calls of `zipfile` alone, which raises many kinds of error for a file."""
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError):
        raise InputError(
            "This is not a readable xlsx workbook or zip: save it as xlsx or CSV."
        ) from None
