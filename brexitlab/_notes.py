"""Notes on what was approximated, repaired or ignored. Most are plain text."""


class Caveat(str):
    """A note that changes how the headline should be read, and so is shown beside it."""


def reworded(note: str, text: str) -> str:
    """`text`, as a caveat if `note` is one."""
    return Caveat(text) if isinstance(note, Caveat) else text
