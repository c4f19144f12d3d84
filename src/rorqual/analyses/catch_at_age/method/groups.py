"""Groups of years and of ages, and how they are named."""

from typing import TypeAlias

Span: TypeAlias = tuple[int, int]


def members(label: int, width: int) -> range:
    """The single years or ages of a group, which is named for its middle (the lower, if two)."""
    first = label - (width - 1) // 2
    return range(first, first + width)
