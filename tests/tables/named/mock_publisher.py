"""Invented tables in FIGARO's and the OECD's layouts, and a server on loopback that sends them.

The tests use small ones, and benchmarks/named_tables.py those of full size.
"""

import gzip
import io
import socket
import threading
import zipfile
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from unittest import mock

import numpy as np

from brexitlab.tables.named import catalogue

LOOPBACK = "127.0.0.1"
TINY_AND_OPEN = {"MT", "LU", "CY", "MLT", "LUX", "CYP", "BRN", "STP"}
# Rough GDP in billions, where a random draw would not do.
SIZES = {"GB": 3000, "DE": 4000, "FR": 2800, "US": 25000, "CN": 17000, "FIGW1": 12000, "IE": 500}
SIZES |= {"GBR": 3000, "DEU": 4000, "FRA": 2800, "USA": 25000, "CHN": 17000, "ROW": 6000}


@dataclass(frozen=True)
class Layout:
    """Labels, as words apart. `uses` has each final use's share of spending."""

    corner: str
    regions: str
    sectors: str
    uses: dict
    inventories: str
    closing_rows: dict
    has_output: bool


FIGARO = Layout(
    "rowLabels",
    "AL AR AT AU BE BG BR CA CH CN CY CZ DE DK EE ES FI FIGW1 FR GB GR HR HU ID IE IN IT JP KR LT "
    "LU LV ME MK MT MX NL NO PL PT RO RS RU SA SE SI SK TR US ZA",
    "A01 A02 A03 B C10T12 C13T15 C16 C17 C18 C19 C20 C21 C22 C23 C24 C25 C26 C27 C28 C29 C30 "
    "C31_32 C33 D35 E36 E37T39 F G45 G46 G47 H49 H50 H51 H52 H53 I J58 J59_60 J61 J62_63 K64 K65 "
    "K66 L M69_70 M71 M72 M73 M74_75 N77 N78 N79 N80T82 O84 P85 Q86 Q87_88 R90T92 R93 S94 S95 S96 "
    "T U",
    {"P3_S13": 0.2, "P3_S14": 0.54, "P3_S15": 0.01, "P51G": 0.23, "P5M": 0.02},
    "P5M",
    {"W2_D21X31": 0.03, "W2_OP_RES": 0, "W2_OP_NRES": 0}
    | {"W2_D1": 0.55, "W2_D29X39": 0.02, "W2_B2A3G": 0.4},
    has_output=False,
)
OECD = Layout(
    "V1",
    "AGO ARE ARG AUS AUT BEL BGD BGR BLR BRA BRN CAN CHE CHL CHN CIV CMR COD COL CRI CYP CZE DEU "
    "DNK EGY ESP EST FIN FRA GBR GRC HKG HRV HUN IDN IND IRL ISL ISR ITA JOR JPN KAZ KHM KOR LAO "
    "LTU LUX LVA MAR MEX MLT MMR MYS NGA NLD NOR NZL PAK PER PHL POL PRT ROU RUS SAU SEN SGP STP "
    "SVK SVN SWE THA TUN TUR TWN UKR USA VNM ZAF ROW",
    "A01 A02 A03 B05 B06 B07 B08 B09 C10T12 C13T15 C16 C17_18 C19 C20 C21 C22 C23 C24A C24B C25 "
    "C26 C27 C28 C29 C301 C302T309 C31T33 D E F G H49 H50 H51 H52 H53 I J58T60 J61 J62_63 K L M N "
    "O P Q R S T",
    {"HFCE": 0.53, "NPISH": 0.01, "GGFC": 0.2, "GFCF": 0.23, "INVNT": 0.02, "DPABR": 0.01},
    "INVNT",
    {"TLS": 0.03, "VA": 0.97},
    has_output=True,
)
SMALL_FIGARO = replace(FIGARO, regions="DE FIGW1 FR GB MT US", sectors="A01 B C19 C29 G46 K64 U")
SMALL_OECD = replace(OECD, regions="DEU FRA GBR LUX USA ROW", sectors="A01 B05 C19 C29 G K T")


def flows(layout, seed):
    """Intermediate and final flows, to three decimals, from a gravity equation with gaps."""
    random = np.random.default_rng(seed)
    regions, sectors = layout.regions.split(), layout.sectors.split()
    n, s = len(regions), len(sectors)
    tiny = np.isin(regions, list(TINY_AND_OPEN))
    size = np.where(tiny, random.uniform(1, 20, n), random.lognormal(5.5, 1.1, n))
    size = 1000 * np.array([SIZES.get(*pair) for pair in zip(regions, size, strict=True)])
    openness = np.where(tiny, 0.65, np.clip(0.35 - 0.05 * np.log(size / 1e5), 0.08, 0.45))
    goods = np.array([sector[0] in "ABC" for sector in sectors])
    # Mines and refineries are often absent, and the last sector is nearly everywhere.
    risk = np.array([0.2 if code[0] == "B" or code == "C19" else 0.005 for code in sectors])
    risk[-1] = 0.7
    exists = random.random((n, s)) > np.minimum(risk * np.where(tiny, 4, 1)[:, None], 0.9)
    exists[size.argmax()] = True

    def origins():
        """Each origin's share, `[origin, product, buyer]`."""
        pull = (size * openness)[:, None, None] * random.lognormal(0, 1.5, (n, s, n))
        pull *= exists[..., None] * (random.random((n, s, n)) < 0.8) * (1 - np.eye(n))[:, None]
        imported = np.minimum(openness * np.where(goods, 1.8, 0.5)[:, None], 0.95)
        imported = np.where(exists.T, imported, 1)
        shares = imported * pull / np.maximum(pull.sum(axis=0), 1e-300)
        return shares + np.eye(n)[:, None] * (1 - imported)

    weight = random.lognormal(0, 0.7, s) * np.where(risk > 0.1, 0.1, 1)
    recipe = weight[:, None, None] * random.lognormal(0, 2, (s, n, s))
    recipe *= random.random((s, n, s)) < 0.85
    inputs = random.uniform(0.25, 0.75, (n, s))
    inputs[random.random((n, s)) < 0.002] = 1.02  # a few sectors make a loss
    recipe *= inputs * exists / recipe.sum(axis=0)
    coefficients = (origins()[..., None] * recipe).reshape(n * s, n * s)
    basket = weight[:, None, None] * random.lognormal(0, 1, (s, n, len(layout.uses)))
    basket *= size[:, None] * np.array(list(layout.uses.values())) / basket.sum(axis=0)
    final = origins()[..., None] * basket
    final[..., list(layout.uses).index(layout.inventories)] *= random.normal(0.3, 3, (n, s, n))
    final = final.reshape(n * s, -1)
    output = np.linalg.solve(np.eye(n * s) - coefficients, final.sum(axis=1))
    intermediate = (coefficients * np.maximum(output, 0)).round(3)
    final = final.round(3)
    final[np.flatnonzero(~exists)[0], 0] = -0.001  # what rounding leaves of an empty sector
    return intermediate, final


def csv_of(layout, seed):
    """The publisher's file."""
    intermediate, final = flows(layout, seed)
    regions = layout.regions.split()
    lines = [f"{region}_{sector}" for region in regions for sector in layout.sectors.split()]
    header = [*lines, *(f"{region}_{use}" for region in regions for use in layout.uses)]
    output = intermediate.sum(axis=1) + final.sum(axis=1)
    primary = np.outer(list(layout.closing_rows.values()), output - intermediate.sum(axis=0))
    taxes = np.zeros((len(primary), final.shape[1]))
    taxes[0] = 0.08 * final.sum(axis=0)
    cells = np.block([[intermediate, final], [primary, taxes]])
    labels = [*lines, *layout.closing_rows]
    if layout.has_output:
        cells = np.column_stack([cells, cells.sum(axis=1)])
        cells = np.vstack([cells, cells.sum(axis=0)])
        header, labels = [*header, "OUT"], [*labels, "OUT"]
    text = [",".join([layout.corner, *header])]
    for label, row in zip(labels, cells.round(3), strict=True):
        text.append(",".join([label, *(repr(cell) if cell else "0" for cell in row.tolist())]))
    return "\n".join([*text, ""]).encode()


def zip_of(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def plainly(content, status=200, **headers):
    """An answer with a length, which `headers` may falsify."""

    def answer(request):
        request.send_response(status)
        for name, value in ({"Content_Length": len(content)} | headers).items():
            request.send_header(name.replace("_", "-"), str(value))
        request.end_headers()
        request.wfile.write(content)

    return answer


def in_chunks(content, cut=False):
    """An answer like Eurostat's: compressed and chunked, with no length."""

    def answer(request):
        request.send_response(200)
        request.send_header("Content-Encoding", "gzip")
        request.send_header("Transfer-Encoding", "chunked")
        request.end_headers()
        packed = gzip.compress(content, 1)
        half = len(packed) // 2
        for chunk in (packed[:half],) if cut else (packed[:half], packed[half:], b""):
            request.wfile.write(b"%x\r\n%b\r\n" % (len(chunk), chunk))

    return answer


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        self.server.requests.append(self.headers)
        with suppress(ConnectionError):
            self.server.answers.get(self.path[1:], plainly(b"", 404))(self)

    def end_headers(self):
        self.send_header("Connection", "close")
        super().end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    """A server with `answers` by file name, and the headers of its `requests`."""
    with ThreadingHTTPServer((LOOPBACK, 0), _Handler) as server:
        server.answers, server.requests = {}, []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@contextmanager
def pointed_at(port, **changes):
    """Allow downloads, with every address on loopback and no way to reach any other."""
    entries = tuple(
        replace(entry, url=f"http://{LOOPBACK}:{port}/{entry.file}", **changes)
        for entry in catalogue.entries()
    )

    def only_loopback(host, asked, *_):
        assert (host, asked) == (LOOPBACK, port), f"a request for {host}:{asked} was stopped"
        return [(socket.AF_INET, socket.SOCK_STREAM, 0, "", (LOOPBACK, port))]

    with (
        mock.patch.object(catalogue, "entries", lambda: entries),
        mock.patch.object(socket, "getaddrinfo", only_loopback),
        mock.patch.dict("os.environ", BREXITLAB_OFFLINE="", no_proxy="*", NO_PROXY="*"),
    ):
        yield
