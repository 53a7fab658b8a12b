"""Places, chances, counts and lists as a reader would say them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from brexitlab.tables.regions import region_name

#: In percent: what rounds to nothing at the two decimals of the prose.
NEGLIGIBLE = 0.005
WELFARE = ("worse off", "better off")
LEVEL = ("lower", "higher")

_REST = "rest of "
_FAMILIAR = {"GBR": "the UK", "EU27": "the EU", "USA": "the US", "ROW": "the rest of the world"}
_TAKE_AN_ARTICLE = ("United ", "Republic", "Islands", "Netherlands", "Philippines")
_COUNTS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def place(region: str) -> str:
    """A region's name as it stands in a sentence. An unknown code stays as it is."""
    if region.startswith(_REST):
        whole = region.removeprefix(_REST)
        return "all other countries" if whole == "ROW" else f"the {_REST}{place(whole)}"
    name = region_name(region)
    with_article = name != region and any(word in name for word in _TAKE_AN_ARTICLE)
    return _FAMILIAR.get(region, f"the {name}" if with_article else name)


def region_title(region: str) -> str:
    """A region's name as it stands alone."""
    if region.startswith(_REST):
        return capitalised(place(region).removeprefix("the "))
    return region_name(region)


def with_label(name: str, label: str) -> str:
    """A name, and the label by which a dataset or a command knows it if that is another."""
    return name if name == label else f"{name} ({label})"


def capitalised(text: str) -> str:
    """The text with a capital first letter, and the rest as it was."""
    return text[:1].upper() + text[1:]


def quoted(name: object) -> str:
    """A name, set apart from the words round it."""
    return f"‘{name}’"


def percent(chance: float) -> str:
    """A probability to three digits, which never makes a doubt look like a certainty."""
    if 0.9995 <= chance < 1 - 1e-9:
        return "over 99.9%"
    return "under 0.001%" if 0 < chance < 1e-5 else f"{100 * chance:.3g}%"


def counted(count: int, noun: str) -> str:
    """A small number in words, with its noun."""
    number = _COUNTS[count - 1] if 0 < count <= len(_COUNTS) else f"{count:,}"
    return f"{number} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[str], last: str = "and") -> str:
    """Items with commas between them, and a word before the last."""
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def change(values: ArrayLike, words: tuple[str, str]) -> str:
    """The models' range, with the word for down or for up: "0.33% to 0.49% worse off"."""
    down, up = words
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    falls, rises = low <= -NEGLIGIBLE, high >= NEGLIGIBLE
    if falls and rises:
        return f"between {-low:.2f}% {down} and {high:.2f}% {up}"
    if not falls and not rises:
        return "almost unchanged" if words == LEVEL else "about as well off"
    least, most, word = (-high, -low, down) if falls else (low, high, up)
    if least < NEGLIGIBLE:
        return f"up to {most:.2f}% {word}"
    return f"{' to '.join(dict.fromkeys([f'{least:.2f}%', f'{most:.2f}%']))} {word}"
