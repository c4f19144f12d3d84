"""Each posterior against its prior: their densities, the figure and the words."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np
import pandas as pd

from rorqual.analyses.assessment.method.learning import Learning
from rorqual.analyses.assessment.method.posterior import Posterior
from rorqual.analyses.assessment.method.priors import LogNormal, Prior
from rorqual.analyses.assessment.report.labels import in_a_sentence, is_percentage, label_of
from rorqual.analyses.assessment.report.wording import listed
from rorqual.estimation.sampling.weights import quantiles
from rorqual.kernels.arrays import Floats
from rorqual.results.blocks import Figure, Panels
from rorqual.results.contents import Contents
from rorqual.results.style import BLUE, GREY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_BINS = 60
_MOST_BARS = 30
_MOST_PANELS = 24
_PANEL_INCHES = 1.45
_WIDEST_VIEW = 3  # posterior widths shown on each side of the posterior
_LEVELS = np.linspace(0.001, 0.999, 121)
_SAME_DISTRIBUTION = 1.95  # Kolmogorov's distance at p = 0.001, times the root of the draws


class Density(NamedTuple):
    """A smoothed histogram or, for a few distinct values, the probability of each."""

    x: Floats
    height: Floats
    is_discrete: bool

    @classmethod
    def of(cls, values: Floats, weights: Floats | None = None, stated: Prior | None = None) -> Self:
        """Draws that cannot be told from the `stated` prior get its density, free of noise."""
        weights = np.full(values.size, 1 / values.size) if weights is None else weights
        found, effective = quantiles(values, weights, _LEVELS.tolist()), 1 / (weights**2).sum()
        low, high = found[[0, -1]]
        if low == high or (high - low < _MOST_BARS and (values == np.rint(values)).all()):
            inside = (values >= low) & (values <= high)
            distinct, place = np.unique(values[inside], return_inverse=True)
            return cls(distinct, np.bincount(place, weights[inside]).astype(float), True)
        if stated is not None and (np.diff(exact := stated.ppf(_LEVELS)) > 0).all():
            distance = np.abs(np.interp(found, exact, _LEVELS) - _LEVELS).max()
            if distance < _SAME_DISTRIBUTION / effective**0.5:
                return cls.stated(stated)
        place = np.floor((values - low) / (high - low) * _BINS)
        inside = (place >= 0) & (place < _BINS)
        mass = np.bincount(place[inside].astype(np.int64), weights[inside], _BINS)
        # Silverman's rule on the quartiles, in bins, so that fewer draws are smoothed more.
        width = np.clip((found[90] - found[30]) * effective**-0.2 / (high - low) * _BINS, 1, 6)
        kernel = np.exp(-0.5 * (np.arange(-18, 19) / width) ** 2)
        # Mirrored at the ends, so that a level density stays level up to its bounds.
        smooth = np.convolve(np.pad(mass, 18, mode="symmetric"), kernel / kernel.sum(), "valid")
        return cls._between(np.linspace(low, high, _BINS + 1), smooth)

    @classmethod
    def stated(cls, prior: Prior) -> Self:
        return cls._between(prior.ppf(_LEVELS), np.diff(_LEVELS))

    @classmethod
    def _between(cls, edges: Floats, mass: Floats) -> Self:
        x = np.concatenate([edges[:1], (edges[1:] + edges[:-1]) / 2, edges[-1:]])
        return cls(x, np.pad(mass / np.diff(edges), 1, mode="edge"), False)


def densities_table(posterior: Posterior, varied: Mapping[str, Learning]) -> pd.DataFrame:
    model, sample = posterior.model, posterior.sample
    before, after = sample.weights("prior"), sample.weights()
    priors = {
        name: Density.of(sample.values(name), before, model.priors.get(name))
        for name in list(varied)[:_MOST_PANELS]
    }
    # An integrated bias is drawn given the data, so the sample holds no prior for it.
    for name, series in model.surveys.items():
        if isinstance(series.bias, LogNormal):
            priors[f"bias_{name}"] = Density.stated(series.bias)
    rows = [
        (name, kind, x, height, density.is_discrete)
        for name, prior in list(priors.items())[:_MOST_PANELS]
        for kind, density in (
            ("prior", prior),
            ("posterior", Density.of(sample.values(name), after)),
        )
        for x, height in zip(density.x.tolist(), density.height.tolist(), strict=True)
    ]
    return pd.DataFrame(rows, columns=["quantity", "of", "value", "density", "is_discrete"])


def learning_table(learnt: Mapping[str, Learning]) -> pd.DataFrame:
    rows = [(name, *one, one.is_slight) for name, one in learnt.items()]
    return pd.DataFrame(rows, columns=["quantity", *Learning._fields, "barely_moved"])


def learning_in_words(posterior: Posterior, learnt: Mapping[str, Learning]) -> str:
    slight = [
        in_a_sentence(label_of(name, posterior.model)).replace(", K", "")
        for name, one in learnt.items()
        if one.is_slight
    ]
    if not slight:
        return "The data moved every estimate away from its prior." if learnt else ""
    rests = "these rest on their priors" if slight[1:] else "this rests on its prior"
    return f"The data barely moved the {listed(slight)}, so {rests}."


def priors_figure(result: Contents) -> Panels:
    labels = result._report.labels
    panels = [
        Figure(
            partial(_draw_update, prior, posterior, 100 if is_percentage(name) else 1),
            labels.get(name, name) + " (%)" * is_percentage(name),
            _PANEL_INCHES,
        )
        for name, (prior, posterior) in _stored(result).items()
    ]
    caption = (
        "Each posterior (blue) over its prior (grey, dashed). The prior is that of the draws that "
        "describe a possible stock, so it may differ from the one stated."
    )
    return Panels(panels, caption)


def _stored(result: Contents) -> dict[str, list[Density]]:
    """The prior and the posterior of each quantity. Version 1.0 kept only their draws."""
    if "densities" not in result.tables:
        groups = [result.arrays.groups[kind] for kind in ("prior", "posterior")]
        names = ["K", "depletion", "msyr", *result.provenance["settings"]["parameters"]]
        return {
            name: [Density.of(group[name][1][0]) for group in groups]
            for name in names
            if name in groups[0] and np.ptp(groups[0][name][1]) > 0
        }
    found: dict[str, list[Density]] = {}
    for (name, _), rows in result.tables["densities"].groupby(["quantity", "of"], sort=False):
        x, height = (rows[column].to_numpy(float) for column in ("value", "density"))
        found.setdefault(str(name), []).append(
            Density(x, height, bool(rows["is_discrete"].iloc[0]))
        )
    return found


def _draw_update(prior: Density, posterior: Density, scale: float, axes: "Axes") -> None:
    for density, colour, dashes, width in ((prior, GREY, "--", 1.1), (posterior, BLUE, "-", 1.7)):
        x = scale * density.x
        if density.is_discrete:
            alpha, thickness = (0.3, 8) if density is prior else (0.9, 3)
            axes.vlines(x, 0, density.height, color=colour, linewidth=thickness, alpha=alpha)
        else:
            axes.fill_between(x, density.height, color=colour, alpha=0.2, linewidth=0)
            axes.plot(x, density.height, color=colour, linestyle=dashes, linewidth=width)
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    axes.set(ylim=(0, None))
    if not posterior.is_discrete:
        first, last = posterior.x[[0, -1]]
        left = max(min(prior.x[0], first), first - _WIDEST_VIEW * (last - first))
        right = min(max(prior.x[-1], last), last + _WIDEST_VIEW * (last - first))
        axes.set(xlim=(scale * left, scale * right))
