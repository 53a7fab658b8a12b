"""The year that a table describes, which is not the year of its edition or of its prices."""

import re
from numbers import Real

from brexitlab.errors import InputError

_YEAR = r"(?:19[5-9]|20[0-4])\d"
_PUBLISHED = re.compile(
    rf"wiot_?({_YEAR})(?!\d).*|({_YEAR})(?:_sml|_ext)?\.(?:csv|zip).*|icio_?\d{{4}}_({_YEAR})\..*"
    rf"|(?:matrix|flatfile)_eu-ic-io.*_({_YEAR})\..*|adb-mrio\d*-({_YEAR})(?!\d|-\d).*"
    rf"|eora26_({_YEAR})_.*"
)
_OTHER_YEARS = re.compile(
    "|".join(
        [
            rf"{_YEAR}[-/._]\d\d?[-/._]\d\d?|\d\d?[-/.]\d\d?[-/.]{_YEAR}",  # a date
            r"\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? (\d\d?,? )?\d{4}",
            rf"{_YEAR} ?(-|–|to) ?({_YEAR}|\d\d)(?!\d)",  # a span of years
            rf"{_YEAR}[ _-]?(release|edition|ed(?![a-z])|version|vintage|prices|= ?100)",
            rf"(release|edition|version|constant|base year|prices of|©|eu ?-?27)[ _:(-]*{_YEAR}",
            r"wiod[ _-]?201[36]|(icio|oecd)[ _-]?20(16|18|21|23|25)|(esa|sna)[ _-]?\d{4}",
            r"(sources?|exported|downloaded|extracted|updated|created|generated)\b[^\n]*",
            rf"[a-z.] \({_YEAR}\)",  # a citation
        ]
    )
)


def checked_year(year: object) -> int | None:
    """`year` as a whole number."""
    if year is None:
        return None
    if not isinstance(year, Real) or year not in range(1800, 2201):
        raise InputError(f"a table's year is a whole number such as 2019, not {year!r}.")
    return int(float(year))


def published_year(name: str) -> int | None:
    """The year in a file's name, if a publisher gave that name."""
    if match := _PUBLISHED.fullmatch(name.casefold()):
        return int(next(filter(None, match.groups())))
    short = re.match(r"(?i)wiot(\d\d)_", name)
    return None if short is None else int(short[1]) + (1900 if short[1] >= "90" else 2000)


def year_in(text: str) -> int | None:
    """The year that a title or a file's name mentions, if just one could be the table's."""
    rest = _OTHER_YEARS.sub(" ", text.casefold())
    years = set(re.findall(rf"(?<![^\W_]){_YEAR}(?![^\W_])", rest))
    return int(years.pop()) if len(years) == 1 else None


def years_spanned(name: str) -> range:
    """The years of an archive called, say, 2016-2020_SML.zip."""
    span = re.search(rf"({_YEAR})[-_–]({_YEAR})", name)
    return range(int(span[1]), int(span[2]) + 1) if span else range(0)
