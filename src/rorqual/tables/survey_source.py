"""The settings of a table of abundance estimates."""

from typing import Annotated, Literal

from pydantic import Field

from rorqual.tables.source import ColumnList, TableSource, Unit


class SurveySource(TableSource):
    """`cv` is assumed for the rows that state no uncertainty. `errors` is a table that does."""

    cv: Annotated[float, Field(gt=0, le=3, allow_inf_nan=False)] | None = None
    errors: TableSource | None = None
    level: Literal[80, 90, 95, 99] | None = None
    sum_over: ColumnList | None = None
    unit: Unit | None = None
