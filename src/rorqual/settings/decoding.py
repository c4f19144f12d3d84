"""Files to bytes and bytes to text, for every kind of input file."""

import codecs
import re
import stat
import unicodedata
from os import PathLike
from pathlib import Path

from rorqual.errors import InputError
from rorqual.size_limits import MAX_FILE_BYTES

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_OTHER_SCRIPTS = ["cp932", "euc_jp", "cp949", "gb18030", "cp1251"]
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
_SAMPLE_BYTES = 20_000


def read_bytes(path: str | PathLike[str]) -> bytes:
    """The contents of a file, or an InputError if it is absent, unreadable or too large."""
    try:
        if stat.S_ISDIR(Path(path).stat().st_mode):
            raise InputError("this is a folder. Name a file in it.", place=path)
        with open(path, "rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError("there is no such file. Check its name and folder.", place=path) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(
            f"the file cannot be opened ({reason}). Check its name and permissions, and "
            "close it in any other program.",
            place=path,
        ) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB. "
            "Keep only the rows and columns that the analysis needs.",
            place=path,
        )
    return data


def read_text(path: str | PathLike[str]) -> str:
    """The text of a file in any usual encoding, with every line ending as a line feed."""
    return decode(read_bytes(path), str(path))


def decode(data: bytes, origin: str, encoding: str | None = None) -> str:
    """Bytes as text, with every line ending as a line feed. `origin` names them in errors."""
    encoding = encoding or detect_encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"this is not {encoding} text. Save the file as UTF-8.", place=f"{origin}: line {line}"
        ) from None
    # Joined files keep their byte-order marks, and DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if control := _CONTROL_CHARACTER.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"this is not a text file, or it is damaged (it holds the "
            f"control character {ord(control[0]):#04x}). Save it as UTF-8 text.",
            place=f"{origin}: line {line}",
        )
    return unicodedata.normalize("NFC", text)


def detect_encoding(data: bytes) -> str:
    """The encoding that the bytes are marked with, else the likeliest."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:_SAMPLE_BYTES].rstrip(b"\x00")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if _decodes(data, "utf-8"):
        return "utf-8"
    return _other_script(data) or (_WESTERN if _decodes(data, _WESTERN) else "mac_roman")


def _other_script(data: bytes) -> str | None:
    """A Japanese, Korean, Chinese or Cyrillic code page, if the text looks like one.

    Western accents stand alone among ASCII letters, while whole words of other scripts lie above
    ASCII. A statistical guess on a few accents would often be wrong, so it is not asked for.
    """
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE_BYTES]
    if not re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){2}", lines):
        return None
    from charset_normalizer import from_bytes

    candidates = [encoding for encoding in _OTHER_SCRIPTS if _decodes(data, encoding)]
    best = from_bytes(lines, cp_isolation=candidates).best() if candidates else None
    return best.encoding if best else None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
