"""Fed a damaged version of a good file, the reader gives a table or our own input error."""

import gzip
import io
import re
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from brexitlab.errors import InputError
from brexitlab.tables import read_table

WIOD_FRAMED = b"""(millions of US$),,,,AtB,J,AtB,J,,,
,,,,GBR,GBR,RoW,RoW,GBR,RoW,TOT
,,,,c1,c28,c1,c28,c37,c37,c44
AtB,Farms,GBR,c1,1.5,2,3,4,50,6,66.5
J,Banks,GBR,c28,1,2,3,4,50,6,66
AtB,Farms,RoW,c1,1,2,3,4,5,60,75
J,Banks,RoW,c28,1,2,3,4,5,60,75
,Value added,TOT,r64,62,58,63,59,,,
"""
WIOD_FLAT = b"""IndustryCode,IndustryDescription,Country,RNr,Year,GBR1,ROW1,GBR57,ROW57,TOT
A01,"Crops, animals",GBR,1,2014,1.5,2,30,4,37.5
A01,"Crops, animals",ROW,1,2014,1,2,3,40,46
VA,Value added,TOT,70,2014,35,42,0,0,0
"""
EORA = {
    "E_T.txt": b"1.5\t2\n3\t4\n",
    "E_FD.txt": b"50\t6\n7\t80\n",
    "labels_T.txt": b"UK\tGBR\tIndustries\tFishing\nROW\tROW\tIndustries\tTOTAL\n",
    "labels_FD.txt": b"UK\tGBR\tFinal Demand\tP.3h\nROW\tROW\tFinal Demand\tP.3h\n",
}
JUNK = [
    b"",
    b",",
    b";",
    b"\t",
    b"\n",
    b'"',
    b"_",
    b"\0",
    b"\xff",
    b"-",
    b"nan",
    b"1e308",
    b"OUT",
    b"GBR",
]
EDITS = st.lists(
    st.tuples(
        st.sampled_from(["byte", "word", "line", "cut"]),
        st.integers(0, 10**6),
        st.sampled_from(JUNK) | st.binary(max_size=4),
    ),
    min_size=1,
    max_size=3,
)
EXAMPLES = settings(max_examples=10 * settings().max_examples)


def damaged(content, edits):
    for kind, place, junk in edits:
        if kind == "cut":
            content = content[: place % (len(content) + 1)]
            continue
        piece = {"byte": rb"(?s).", "word": rb"[\w.]+", "line": rb".*\n"}[kind]
        if spans := [match.span() for match in re.finditer(piece, content)]:
            start, end = spans[place % len(spans)]
            content = content[:start] + junk + content[end:]
    return content


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("damage")


@pytest.fixture(scope="module")
def good(folder):
    files = {"framed": WIOD_FRAMED, "flat": WIOD_FLAT, "eora": zipped(EORA)}
    for suffix in ("csv", "xlsx", "npz"):
        read_table().save(folder / f"good.{suffix}")
        files[suffix] = (folder / f"good.{suffix}").read_bytes()
    files["utf16"] = files["csv"].decode().replace(",", ";").replace(".", ",").encode("utf-16")
    files["gz"] = gzip.compress(files["csv"], mtime=0)
    for content in files.values():
        (folder / "file").write_bytes(content)
        read_table(folder / "file")
    return files


def read_or_refuse(folder, content):
    (folder / "file").write_bytes(content)
    with suppress(InputError):
        table = read_table(folder / "file")
        assert table.intermediate.shape == (len(table.labels),) * 2


@pytest.mark.parametrize("kind", ["csv", "utf16", "gz", "framed", "flat", "eora", "xlsx", "npz"])
@EXAMPLES
@given(edits=EDITS)
def test_a_damaged_file(good, folder, kind, edits):
    read_or_refuse(folder, damaged(good[kind], edits))


@pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::SyntaxWarning")
@pytest.mark.parametrize("kind", ["eora", "xlsx", "npz"])
@EXAMPLES
@given(edits=EDITS, which=st.integers(0, 100))
def test_a_damaged_file_in_a_sound_archive(good, folder, kind, edits, which):
    with zipfile.ZipFile(io.BytesIO(good[kind])) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = list(members)[which % len(members)]
    read_or_refuse(folder, zipped(members | {name: damaged(members[name], edits)}))
