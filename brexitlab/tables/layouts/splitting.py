"""Split labels REGION_CODE, where the region as well as the code may have underscores."""

from collections.abc import Collection, Mapping
from itertools import islice

from brexitlab.tables.layouts.labels import Label
from brexitlab.tables.regions import region_code

_MOST_TRIES = 20


def split_labels(
    rows: Mapping[int, str], columns: Mapping[int, str]
) -> tuple[list[Label], list[Label]]:
    """The labels of rows and of columns, from their texts by position."""
    down, across = ([_split(*item) for item in texts.items()] for texts in (rows, columns))
    heads = set(map(_lower, across))
    lines = [line for line in dict.fromkeys(map(_lower, down)) if line in heads and line[0]]
    if regions := _longer_regions(lines, heads):
        down, across = ([_resplit(label, regions) for label in part] for part in (down, across))
    return down, across


def _lower(label: Label) -> tuple[str, str]:
    return label.region.casefold(), label.code.casefold()


def _split(position: int, text: str) -> Label:
    """Split after the longest known region, such as EU27_2020, or else at the first underscore."""
    words = [word.strip() for word in text.split("_", 6)]
    # GB_R_S is not GBR's.
    known = (
        count
        for count in range(len(words) - 1, 1, -1)
        if min(map(len, words[:count])) > 1 and region_code("_".join(words[:count]))
    )
    count = next(known, 1)
    region, code = "_".join(words[:count]), "_".join(words[count:])
    return Label(position, region, code) if region and code else Label(position, "", text)


def _fullness(lines: Collection[tuple[str, str]]) -> float:
    """How nearly every region has every sector."""
    regions, codes = {region for region, _ in lines}, {code for _, code in lines}
    return len(lines) / (len(regions) * len(codes)) if lines else 1.0


def _longer_regions(lines: list[tuple[str, str]], heads: set[tuple[str, str]]) -> set[str]:
    """Regions such as north_east, if they make a fuller table and each has final demand."""
    best, fullest = set[str](), _fullness(lines)
    if fullest == 1:
        return best
    labels = ["_".join(line) for line in lines]
    uses = ["_".join(head) for head in heads.difference(lines)]
    starts = (label[: i + 1] for label in labels for i, mark in enumerate(label) if mark == "_")
    for start in islice(dict.fromkeys(starts), _MOST_TRIES):
        ends = {label[len(start) - 1 :] for label in labels if label.startswith(start)}
        cuts = [next((i for i in range(1, len(label)) if label[i:] in ends), 0) for label in labels]
        found = [(label[:cut], label[cut:]) for label, cut in zip(labels, cuts, strict=True)]
        regions = {region for region, _ in found}
        served = (any(use.startswith(f"{region}_") for use in uses) for region in regions)
        if all(cuts) and _fullness(found) > fullest and all(served):
            best, fullest = regions, _fullness(found)
    return best


def _resplit(label: Label, regions: set[str]) -> Label:
    words = str(label).split("_")
    for count in range(len(words) - 1, 0, -1):
        if (region := "_".join(words[:count])).casefold() in regions:
            return Label(label.position, region, "_".join(words[count:]))
    return label
