"""Opening users' files, and decoding their text. Every text reader starts here."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from ..errors import InputError, PathLike
from ..messages import Message

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def read_bytes(path: PathLike, limit: int, first: int = -1) -> bytes:
    """A file's content, or its `first` bytes. A file of more than `limit` bytes is refused unread."""
    try:
        if not Path(path).is_file():
            cause = "this is a folder, not a file" if Path(path).is_dir() else "there is no such file"
            raise InputError(cause, "Check the path and the file's name", path)
        if (size := Path(path).stat().st_size) > limit:
            raise InputError(
                f"the file has {size / 1e6:.0f} MB, and the limit for this kind is {limit / 1e6:.0f} MB",
                "Check that it is the right file, or cut it down to the field",
                path,
            )
        with Path(path).open("rb") as file:
            return file.read(first)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"the file cannot be read ({reason})", "Close it in other programs, and check its permissions", path
        ) from None


def decode(data: bytes, path: PathLike) -> tuple[str, list[str]]:
    """Text with plain line ends, and the assumption made if its encoding had to be guessed."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head, notes = data[:400], list[str]()
    if encoding == "utf-8" and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        # Byte by byte, so that a UTF-8 file into which a few Windows letters were pasted keeps the rest.
        text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252) if encoding == "utf-8" else "\0?"
        notes.append(Message("{file}: the text is not UTF-8 and was read as Windows-1252.", file=Path(path).name))
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("this is not a text file, or it is damaged", "Save it again as UTF-8 text", path)
    if "\r" in text:
        text = re.sub("\r*\n|\r", "\n", text)
    return text.replace("\ufeff", "").replace("\u200b", "").replace("\u00a0", " "), notes
