"""Output to a legacy console or a Windows pipe, which lacks most characters."""

import codecs
import io
import sys
import unicodedata

_NEAREST = {
    **dict.fromkeys("−–—‑─━", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
} | {"≥": ">=", "≤": "<=", "±": "+/-", "×": "x", "≈": "~", "∞": "inf", "·": "."}


def use_nearest_characters() -> None:
    """A question mark for a minus sign would turn a decline into a number of unknown sign."""
    codecs.register_error("rorqual", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="rorqual")


def _nearest(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plain, error.object[error.start : error.end])), error.end


def _plain(letter: str) -> str:
    unaccented = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    is_safe = unicodedata.category(letter) != "No"  # ½ would become 12, and ² a digit
    return _NEAREST.get(letter) or (is_safe and unaccented) or "?"
