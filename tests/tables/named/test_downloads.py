import hashlib
import logging
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from numpy.testing import assert_array_equal

import brexitlab as bl
from brexitlab.tables import named
from brexitlab.tables.named import catalogue, download, store

FIGARO, ICIO = catalogue.find("figaro:2022"), catalogue.find("icio:2022")


def test_the_first_use_announces_and_downloads_and_later_ones_do_neither(
    server, mock, figaro, kept, caplog
):
    server.answers[FIGARO.file] = mock.in_chunks(figaro.read_bytes())
    table = bl.read_table("figaro:2022")
    (announcement,) = (r.message for r in caplog.records if r.levelno >= logging.WARNING)
    assert all(fact in announcement for fact in ("figaro:2022", "48 MB", "commercially"))
    intermediate, final = mock.flows(mock.SMALL_FIGARO, 2022)
    for read in (table, bl.read_table(Path("FIGARO:2022")), bl.read_table("figaro", year=2022)):
        assert_array_equal(read.intermediate, intermediate)
        assert_array_equal(read.final, final)
        assert (read.source, read.year, read.currency) == ("figaro:2022", 2022, "EUR")
        assert read.citation.startswith("Eurostat") and "2026 edition" in read.citation
    (request,) = server.requests
    assert request["User-Agent"].startswith(f"brexitlab/{bl.__version__} ")
    assert kept() == ["figaro-2022.json", "figaro-2022.table"]


def test_one_archive_serves_all_its_years_and_goes_with_the_last(server, mock, icio, kept):
    server.answers[ICIO.file] = mock.plainly(b"", 302, Location="/signed")
    server.answers["signed"] = mock.plainly(icio)
    for year in (2022, 2021):
        table = bl.read_table(f"icio:{year}")
        assert_array_equal(table.intermediate, mock.flows(mock.SMALL_OECD, year)[0])
        assert "another checksum" in table.notes[0]
    assert len(server.requests) == 2
    named.remove("icio:2022")
    assert named.is_here("icio:2021") and f"icio-{ICIO.file}" in kept()
    named.remove("icio:2021")
    assert kept() == []


def test_the_checksum_on_record_needs_no_note(mock, icio):
    checksum = hashlib.sha256(icio).hexdigest()
    with mock.serving() as server, mock.pointed_at(server.server_port, sha256=checksum):
        server.answers[ICIO.file] = mock.plainly(icio)
        assert not any("checksum" in note for note in bl.read_table("icio:2022").notes)


def trickle(request):
    request.send_response(200)
    request.end_headers()
    for _ in range(100):
        request.wfile.write(b"0")
        time.sleep(0.02)


FAILURES = {
    "status 403": lambda mock, table: mock.plainly(b"Forbidden", 403),
    "a web page": lambda mock, table: mock.plainly(b"\n<!DOCTYPE html><title>Wait</title>"),
    "an empty file": lambda mock, table: mock.plainly(b""),
    "was cut": lambda mock, table: mock.plainly(table[:999], Content_Length=len(table)),
    "cut before": lambda mock, table: mock.in_chunks(table, cut=True),
    "far larger": lambda mock, table: mock.plainly(table, Content_Length=10**10),
    "larger than": lambda mock, table: mock.in_chunks(table * 200),
    "redirections": lambda mock, table: mock.plainly(b"", 302, Location=f"/{FIGARO.file}"),
    "no input-output table": lambda mock, table: mock.plainly(b'{"error": "moved"}'),
    "not figaro:2022": lambda mock, table: mock.plainly(mock.csv_of(mock.SMALL_OECD, 1)),
    "sent nothing": lambda mock, table: lambda request: time.sleep(1),
    "too slowly": lambda mock, table: trickle,
}


@pytest.mark.parametrize("cause", FAILURES)
def test_a_failure_names_its_cause_and_the_way_by_hand(mock, figaro, kept, monkeypatch, cause):
    if cause in ("sent nothing", "too slowly"):
        monkeypatch.setattr(download, "PATIENCE", 0.4)
    with mock.serving() as server, mock.pointed_at(server.server_port, size=100_000):
        server.answers[FIGARO.file] = FAILURES[cause](mock, figaro.read_bytes())
        with pytest.raises(bl.InputError) as failure:
            bl.read_table("figaro:2022")
    message = str(failure.value)
    assert cause in message
    assert FIGARO.publisher.page in message and ".writing" not in message
    assert f"brexitlab data figaro:2022 --from {FIGARO.file}" in message
    assert kept() == []


def test_with_no_server_a_table_is_not_available(mock):
    with socket.socket() as deaf:
        deaf.bind((mock.LOOPBACK, 0))
        with mock.pointed_at(deaf.getsockname()[1]):
            assert not named.is_available("figaro:2022")
            with pytest.raises(bl.InputError, match="could not be reached"):
                bl.read_table("figaro:2022")


def test_a_pinned_file_with_another_checksum_is_refused(server, mock, figaro, kept):
    server.answers["wiot_2011.RData"] = mock.plainly(figaro.read_bytes())
    with pytest.raises(bl.InputError, match="checksum is not that of wiot_2011"):
        bl.read_table("wiod_small:2011")
    assert kept() == []


def test_offline_nothing_is_requested(server, mock, figaro, monkeypatch):
    server.answers[FIGARO.file] = mock.plainly(figaro.read_bytes())
    monkeypatch.setenv("BREXITLAB_OFFLINE", "1")
    with pytest.raises(bl.InputError, match=r"(?s)BREXITLAB_OFFLINE.*--from"):
        bl.read_table("figaro:2022")
    assert not named.is_available("figaro:2022") and not server.requests
    monkeypatch.setenv("BREXITLAB_OFFLINE", "0")
    assert not named.is_here("figaro:2022")
    assert named.is_available("figaro:2022") and named.is_here("figaro:2022")


def test_a_damaged_download_is_fetched_again_and_says_so(server, mock, figaro, caplog):
    server.answers[FIGARO.file] = mock.plainly(figaro.read_bytes())
    table = bl.read_table("figaro:2022")
    store.table_file(FIGARO).write_bytes(b"")
    assert bl.read_table("figaro:2022") == table
    assert "damaged" in caplog.text and len(server.requests) == 2


def test_progress_is_logged(mock, figaro, caplog):
    caplog.set_level(logging.INFO, "brexitlab")
    padded = figaro.read_bytes() + b"\n" * 1_100_000
    with mock.serving() as server, mock.pointed_at(server.server_port, size=len(padded)):
        server.answers[FIGARO.file] = mock.plainly(padded)
        bl.read_table("figaro:2022")
    assert 3 < caplog.text.count("MB of about 1.1 MB") <= 10


CHILD = """
import sys
sys.path.insert(0, sys.argv[1])
import brexitlab, mock_publisher
with mock_publisher.pointed_at(int(sys.argv[2])):
    print(brexitlab.read_table("figaro:2022").checksum)
"""


@pytest.mark.parametrize("first_is_killed", [False, True])
def test_two_processes_at_once(server, mock, figaro, kept, monkeypatch, first_is_killed):
    monkeypatch.setenv("BREXITLAB_CACHE", str(store.folder().parent))
    monkeypatch.setenv("BREXITLAB_OFFLINE", "1")  # until the child has pointed at the server
    monkeypatch.setenv("PYTHONPATH", str(Path(bl.__file__).parents[1]))
    asked, released = threading.Event(), threading.Event()

    def held_back(request):
        asked.set()
        released.wait(120)
        mock.plainly(figaro.read_bytes())(request)

    def start():
        line = [sys.executable, "-c", CHILD, Path(__file__).parent, str(server.server_port)]
        return subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    server.answers[FIGARO.file] = held_back
    first = start()
    assert asked.wait(120)
    second = start()
    assert "Waiting for another process" in second.stderr.readline()
    if first_is_killed:
        first.kill()
    released.set()
    checksum = bl.read_table(figaro).checksum
    printed, announced = first.communicate(timeout=120)
    assert "Licence" in announced  # with logging as a notebook has it
    assert second.communicate(timeout=120)[0].strip() == checksum
    assert first_is_killed or printed.strip() == checksum
    assert len(server.requests) == 1 + first_is_killed
    assert kept() == ["figaro-2022.json", "figaro-2022.table"]


def test_from_the_server_through_a_report_and_its_proof(server, mock, figaro, command):
    server.answers[FIGARO.file] = mock.in_chunks(figaro.read_bytes())
    files = ("--report", "report.html", "--out", "result.nc")
    status, _, errors = command("compare", "--table", "figaro:2022", *files)
    assert status == 0, errors
    assert "Eurostat" in Path("report.html").read_text(encoding="utf-8")
    assert command("check", "result.nc")[0] == 0
    assert len(server.requests) == 1


def test_from_an_archive_on_the_server_to_a_proved_result(server, mock, icio, failures):
    server.answers[ICIO.file] = mock.plainly(icio)
    result = bl.run("gvc", table="icio:2022")
    assert "oe.cd/icio" in result.attrs["table_citation"] and not failures(result)
