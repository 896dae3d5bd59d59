"""Opening users' files, and decoding their text. Every text reader starts here."""

from __future__ import annotations

import codecs
import re
from pathlib import Path

from ..errors import InputError, PathLike, system_reason
from ..messages import Message
from .archives import Packed, opened

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def check_size(size: int, limit: int, path: PathLike) -> None:
    """Refuse a file of more than `limit` bytes."""
    if size > limit:
        raise InputError(
            Message(
                "the file has {size} MB, and the limit for this kind is {limit} MB",
                size=f"{'≥ ' * isinstance(path, Packed)}{size / 1e6:.0f}",
                limit=round(limit / 1e6),
            ),
            "Check that it is the right file, or cut it down to the field",
            path,
        )


def read_bytes(path: PathLike, limit: int, first: int = -1) -> bytes:
    """A file's content, or its `first` bytes. A file of more than `limit` bytes is refused unread."""
    try:
        if not isinstance(path, Packed):
            if not Path(path).is_file():
                cause = "this is a folder, not a file" if Path(path).is_dir() else "there is no such file"
                raise InputError(cause, "Check the path and the file's name", path)
            check_size(Path(path).stat().st_size, limit, path)
        with opened(path) as file:
            data = file.read(limit + 1 if first < 0 and isinstance(path, Packed) else first)
        check_size(len(data), limit, path)
        return data
    except (OSError, ValueError) as error:
        raise InputError(
            Message("the file cannot be read ({reason})", reason=system_reason(error)),
            "Close it in other programs, and check its permissions",
            path,
        ) from None


def decode(data: bytes, path: PathLike, whole: bool = True) -> tuple[str, list[str]]:
    """Text with plain line ends, and the assumption made if its encoding had to be guessed.

    Data that are not `whole` may end in the middle of a letter.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    head, notes = data[:400], list[str]()
    if encoding == "utf-8" and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, whole)
    except UnicodeError:
        # Byte by byte, so that a UTF-8 file into which a few Windows letters were pasted keeps the rest.
        text = data.decode("utf-8", "surrogateescape").translate(_WINDOWS_1252) if encoding == "utf-8" else "\0?"
        notes.append(Message("{file}: the text is not UTF-8 and was read as Windows-1252.", file=Path(path).name))
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("this is not a text file, or it is damaged", "Save it again as UTF-8 text", path)
    if "\r" in text:
        text = re.sub("\r*\n|\r", "\n", text)
    return text.replace("\ufeff", "").replace("\u200b", "").replace("\u00a0", " "), notes
