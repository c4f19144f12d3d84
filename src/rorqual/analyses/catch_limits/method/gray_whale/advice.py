"""The block limit: the mean of the two parts, or the need if that is all but met."""

from typing import NamedTuple

from rorqual.analyses.catch_limits.method.gray_whale.filter_part import FilterPart, filter_part
from rorqual.analyses.catch_limits.method.gray_whale.fit_part import FitPart, fit_part
from rorqual.analyses.catch_limits.method.gray_whale.request import GrayWhaleRequest

NEARLY_MET = 0.95


class GrayWhaleAdvice(NamedTuple):
    request: GrayWhaleRequest
    fit: FitPart
    filter: FilterPart

    @property
    def mean(self) -> float:
        return (self.fit.block_limit + self.filter.block_limit) / 2

    @property
    def block_limit(self) -> float:
        need = self.request.block_need
        return need if self.mean >= NEARLY_MET * need else self.mean


def advise_gray_whales(request: GrayWhaleRequest) -> GrayWhaleAdvice:
    return GrayWhaleAdvice(request, fit_part(request), filter_part(request))
