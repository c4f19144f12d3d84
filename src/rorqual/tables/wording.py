"""Lists and quotations for messages, kept short whatever the file holds."""

from collections.abc import Collection, Iterable

_LONGEST_QUOTE = 40


def quoted(text: str) -> str:
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'


def listed(items: Iterable[object], last: str = "and", most: int = 14) -> str:
    words = [str(item) for item in items]
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def runs(numbers: Iterable[int]) -> str:
    """Years or line numbers, with consecutive ones joined: "1901, 1905 to 1909 and 1912"."""
    spans: list[list[int]] = []
    for number in sorted(set(numbers)):
        if spans and spans[-1][1] == number - 1:
            spans[-1][1] = number
        else:
            spans.append([number, number])
    return listed(first if first == last else f"{first} to {last}" for first, last in spans)


def numbered(noun: str, numbers: Collection[int]) -> str:
    """As in "line 4" or "lines 4 to 6 and 9"."""
    return f"{noun}{'' if len(set(numbers)) == 1 else 's'} {runs(numbers)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    return f"{value:,.10g}"
