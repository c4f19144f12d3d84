"""Ticks that read as plain numbers."""

from collections.abc import Sequence

from matplotlib import ticker
from matplotlib.axis import Axis


class _PlainFormatter(ticker.Formatter):
    """Ticks without offsets or powers of ten, and with thousands separated unless in years."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        largest = max(map(abs, values), default=0)
        if largest >= 1e10 or 0 < largest < 1e-6:
            return [f"{value:.3g}" for value in values]
        decimals = next(
            (d for d in range(12) if all(abs(round(v, d) - v) <= 1e-9 * largest for v in values)),
            12,
        )
        comma = "," if largest >= 10_000 else ""
        return [f"{value:z{comma}.{decimals}f}".replace("-", "−") for value in values]


def plain_ticks(axis: Axis) -> None:
    formatter = axis.get_major_formatter()
    if isinstance(formatter, ticker.LogFormatter):  # its labels are mathtext, which is off
        low, high = sorted(axis.get_view_interval())
        if axis.get_scale() == "log" and high < 100 * low:
            few = ticker.LogLocator(subs=(1, 2, 5)) if high > 5 * low else ticker.MaxNLocator(4)
            axis.set_major_locator(few)
        axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axis.set_minor_locator(ticker.NullLocator())
    elif type(formatter) is ticker.ScalarFormatter:
        axis.set_major_formatter(_PlainFormatter())
        if type(axis.get_major_locator()) is ticker.AutoLocator:
            whole = axis.get_label_text().lower().startswith(("year", "age"))
            axis.set_major_locator(ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
            # Fixing the ticks in view spares matplotlib from making and measuring others.
            low, high = sorted(axis.get_view_interval())
            slack = 1e-9 * (high - low)
            in_view = [x for x in axis.get_majorticklocs() if low - slack <= x <= high + slack]
            axis.set_major_locator(ticker.FixedLocator(in_view))
