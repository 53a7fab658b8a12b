"""The tables of a scorecard: each paper's figures beside ours."""

from collections import Counter

import xarray as xr

from brexitlab.present.sheet import Sheet, significant
from brexitlab.results import notes_of


def scorecard(card: xr.Dataset, everything: bool = False) -> list[Sheet]:
    """A table a paper. Notes are numbered, since many figures share one."""
    sheets = []
    for paper, lines in card.to_dataframe().groupby("paper", sort=False):
        numbers: dict[str, int] = {}
        # Figures that could not be computed would fill pages with n/a: they are counted instead.
        blank = lines["computed"].isna() & (lines["status"] == "explained")
        skipped = [
            f"{count} figures are not listed (--out saves them all): {note}"
            for note, count in Counter(lines["note"][blank]).items()
        ]
        rows = [
            (
                line["item"],
                *(significant(line[key]) for key in ("published", "computed", "tolerance")),
                line["status"],
                f"[{numbers.setdefault(line['note'], len(numbers) + 1)}]" if line["note"] else "",
            )
            for line in lines[~blank].to_dict("records")
        ]
        tally = Counter(lines["status"])
        sheets.append(
            Sheet(
                str(paper),
                ("item", "published", "computed", "tolerance", "status", "note"),
                rows,
                ", ".join(f"{tally[s]} {s}" for s in ("reproduced", "explained", "failed")) + ".",
                [
                    *(f"[{number}] {note}" for note, number in numbers.items()),
                    *skipped,
                    *notes_of(card),
                ],
                text=(0, 4, 5),
            )
        )
    return sheets
