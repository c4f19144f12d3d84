from types import SimpleNamespace

import numpy as np
import pandas as pd

from published import write_validation


def test_the_page_shows_every_miss_and_says_what_was_not_run():
    cases = [f"case-{number}" for number in range(100)]
    compared = pd.DataFrame(
        {"case": cases, "quantity": "K", "statistic": "median", "value": 10.0, "tolerance": 0.5}
    ).assign(ours=10.123456)
    compared.loc[[37, 38], "ours"] = 11, np.nan
    modules = [SimpleNamespace(TITLE=title, NOTES="Notes.") for title in ("Some whales", "Others")]
    page = write_validation.page(list(zip(modules, (compared, None), strict=True)))
    assert "| [Some whales](#some-whales) | 100 | 98 |" in page
    assert "| `case-37` | `K` | median | 10 | 11 **missed** | 0.5 |" in page
    assert "| 10 | none **missed** |" in page
    assert page.count("| 10.12 |") == write_validation.USUALLY_SHOWN
    assert "| [Others](#others) | not run | not run |" in page


def test_the_page_in_the_docs_has_every_comparison():
    page = write_validation.PAGE.read_text(encoding="utf-8")
    titles = [module.TITLE for module in write_validation.comparisons()]
    assert [title for title in titles if f"## {title}\n" not in page] == []
