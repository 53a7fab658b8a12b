"""Scenario files: the built-in ones and users' own."""

import os
import re
import tomllib
from pathlib import Path

from brexitlab._files import PathLike, data_path, decode_text, read_bytes
from brexitlab.errors import InputError, unknown
from brexitlab.scenario.definition import FORMAT_VERSION, Scenario

DEFAULT_SCENARIO = "steinberg2017"
MAIN_SCENARIOS = (
    DEFAULT_SCENARIO,
    "what_happened",
    "what_next",
    "faccini2020",
    "siameh2022",
    "tca",
)
LARGEST_FILE_BYTES = 2_000_000

# What a line that TOML refuses most likely meant.
_HINTS = (
    ("[“”‘’]", 'Use straight quotes ("), not curly ones.'),
    (r"\d\s*%", "Leave out the % sign: write 2.5 for 2.5%."),
    (r"\d,\d", "Write decimals with a point, as in 2.5."),
    (r"=\s*[-−–]?\.\d", "Write a digit before the decimal point, as in 0.5."),
    ("[−–]", "Write a minus sign as a plain hyphen (-)."),
    (r"=\s*(\d{4}[Qq]\d|[A-Za-z*])", 'Put text in double quotes, as in "2016Q3".'),
)


def built_in_scenarios() -> list[str]:
    """The names that `load_scenario` knows."""
    return sorted(path.stem for path in data_path("scenarios").glob("*.toml"))


def load_scenario(source: Scenario | PathLike | None = None) -> Scenario:
    """A built-in scenario by name, or a scenario file by path. By default, `steinberg2017`."""
    if isinstance(source, Scenario):
        return source
    source = DEFAULT_SCENARIO if source is None else source
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"A scenario is a name, a path or a Scenario, not {type(source).__name__}."
        )
    path = Path(source)
    if source in built_in_scenarios():
        path = data_path(f"scenarios/{source}.toml")
    elif not path.suffix and path.name == source and not os.path.exists(source):  # noqa: PTH110
        raise _no_such_scenario(str(source))
    text = decode_text(read_bytes(path, limit=LARGEST_FILE_BYTES), str(source))
    return parse_scenario(text, str(source))


def _no_such_scenario(name: str) -> InputError:
    """Names the main scenarios rather than the first few, and knows an outcome for what it is."""
    known = built_in_scenarios()
    mistyped = str(unknown("scenario", name, known)).partition(" Choose from:")[0]
    if holders := [main for main in MAIN_SCENARIOS if name in load_scenario(main).states]:
        mistyped = f"{name!r} is not a scenario, but a state in {' and '.join(holders[:2])}."
    return InputError(
        f"{mistyped} The main scenarios are {', '.join(MAIN_SCENARIOS)}; "
        f"`brexitlab scenarios` lists all {len(known)}."
    )


def parse_scenario(text: str, source: str = "scenario") -> Scenario:
    """The scenario that TOML `text` describes. Errors name `source`."""
    text = re.sub(r"\r+\n?", "\n", text).removesuffix("\x1a")
    try:
        content = _read_toml(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{source}: not valid TOML: {error}.{_hint(text, error)}") from None
    except (RecursionError, ValueError):
        raise InputError(f"{source}: a value is nested too deeply, or too long.") from None
    version = content.pop("format_version", FORMAT_VERSION)
    if str(version) not in map(str, range(1, FORMAT_VERSION + 1)):
        raise InputError(
            f"{source}: format_version is {version!r}, but this brexitlab reads versions up to "
            f"{FORMAT_VERSION}. Upgrade brexitlab."
        )
    content.setdefault("name", Path(source).stem or "scenario")
    return Scenario._from_file(content, source)


def _read_toml(text: str) -> dict[str, object]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # Text pasted from a page or a PDF brings spaces that look ordinary and are not.
        return tomllib.loads(re.sub("[\u00a0\u2009\u202f]", " ", text).replace("\u200b", ""))


def _hint(text: str, error: tomllib.TOMLDecodeError) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().rpartition("\n")[2]
    advice = next((advice for pattern, advice in _HINTS if re.search(pattern, line)), "")
    return f" The line reads: {line.strip()[:80]!r}. {advice}".rstrip()
