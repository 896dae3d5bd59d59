"""Files inside zip, tar and gzip archives, at any depth."""

from __future__ import annotations

import gzip
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, cast

from ..errors import InputError, PathLike
from ..messages import Message

# zipfile raises RuntimeError for a password, and its subclass NotImplementedError for an unknown compression.
_DAMAGE = (zipfile.BadZipFile, tarfile.TarError, zlib.error, EOFError, OSError, RuntimeError, ValueError, KeyError)


@dataclass(frozen=True)
class Packed:
    """The file `name` in an `archive` whose `form` is "zip", "tar" or "gzip".

    As a path it reads archive/name, which suits messages. `opened` and `gdal_path` reach its content.
    """

    archive: PathLike
    form: str
    name: str

    def __fspath__(self) -> str:
        return os.fspath(self.archive) + ("" if self.form == "gzip" else f"/{self.name}")

    __str__ = __fspath__


def own_name(path: PathLike) -> PurePosixPath:
    """The name that a file has, or would have once unpacked."""
    return PurePosixPath(path.name.replace("\\", "/") if isinstance(path, Packed) else Path(path).name)


def archive_form(head: bytes) -> str | None:
    """The form of archive that begins with these bytes, if any."""
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    return "gzip" if head.startswith(b"\x1f\x8b") else "tar" if head[257:262] == b"ustar" else None


@contextmanager
def _unpacking(archive: PathLike) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        cause = Message("a password locks it") if "encrypted" in str(error) else str(error)[:200]
        raise InputError(
            Message("the archive cannot be unpacked ({reason})", reason=cause),
            "Download it again, or unpack it yourself",
            archive,
        ) from None


@contextmanager
def opened(path: PathLike) -> Iterator[IO[bytes]]:
    """A file's content as a stream."""
    if not isinstance(path, Packed):
        with Path(path).open("rb") as file:
            yield file
        return
    with _unpacking(path.archive), opened(path.archive) as outer, ExitStack() as stack:
        if path.form == "zip":
            yield stack.enter_context(stack.enter_context(zipfile.ZipFile(outer)).open(path.name))
        elif path.form == "tar":
            yield cast(IO[bytes], stack.enter_context(tarfile.open(fileobj=outer)).extractfile(path.name))
        else:
            yield cast(IO[bytes], stack.enter_context(gzip.open(outer)))


def members(archive: PathLike, form: str) -> list[Packed]:
    """The files in an archive, without the hidden ones that macOS adds."""
    with _unpacking(archive), opened(archive) as file:
        if form == "zip":
            with zipfile.ZipFile(file) as zipped:
                names = [item.filename for item in zipped.infolist() if not item.filename.endswith(("/", "\\"))]
        elif form == "tar":
            with tarfile.open(fileobj=file) as tar:
                names = [item.name for item in tar if item.isfile()]
        else:
            return [Packed(archive, form, re.sub(r"(?i)\.gz(ip)?$", "", own_name(archive).name))]
    return [Packed(archive, form, name) for name in names if not re.search(r"__MACOSX|(^|/)\.[^./]", name)]


def gdal_path(path: PathLike) -> str:
    """GDAL's name for a file. It is absolute, since a worker may stand in another folder."""
    if not isinstance(path, Packed):
        return str(Path(path).absolute())
    outer = gdal_path(path.archive)
    return f"/vsigzip/{outer}" if path.form == "gzip" else f"/vsi{path.form}/{{{outer}}}/{own_name(path)}"


def absolute_location(location: str) -> str:
    """One of GDAL's own names, such as /vsizip/tiles.zip/dem.tif or NETCDF:dem.nc:z, with its file's path absolute."""
    if inside := re.fullmatch(r"(?s)[/\\]vsi(zip|tar|gzip)[/\\](\{?)(.*)", location):
        form, brace, rest = inside.groups()
        if re.match(r"[/\\]?vsi\w+[/\\]", rest):
            rest = absolute_location("/" + rest.lstrip("/\\"))
        else:
            # A Path drops the second slash of /vsizip//data, so a name that is not found here may be of the root.
            files = (rest.partition("}")[0], *Path(rest.partition("}")[0]).parents)
            root = next(
                (root for root in (Path.cwd(), Path("/")) if any((root / file).is_file() for file in files)), None
            )
            rest = (root / rest).as_posix() if root else rest
        return f"/vsi{form}/{brace}{rest}"
    if (part := re.fullmatch(r'(\w{3,}:"?)([^":]+)(.*)', location)) and os.path.isfile(part[2]):
        return f"{part[1]}{Path(part[2]).absolute()}{part[3]}"
    return location
