"""Names of files that every system accepts, for things that a user may have named."""

import re
from collections.abc import Iterable
from pathlib import Path

_LONGEST_BYTES = 180  # most systems allow 255, and saving adds a prefix


def safe_name(name: str, taken: Iterable[str]) -> str:
    cleaned = re.sub(r"[^\w.+-]+", "-", name).lstrip(".-")[-120:]
    path = Path(cleaned.encode()[-_LONGEST_BYTES:].decode(errors="ignore"))
    folded = {other.casefold() for other in taken}
    while path.name.casefold() in folded:
        path = path.with_stem(path.stem + "-2")
    return path.name
