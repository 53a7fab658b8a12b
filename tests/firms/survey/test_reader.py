import pytest
import xlsxwriter

from brexitlab import InputError
from brexitlab.firms import SurveyMoments, read_moments

# Faccini and Palombo (2020), Table 1, panel A, and section 3.0.2.
PANEL = SurveyMoments(
    unconditional=[17.5, 27.6, 37.2, 12.3, 5.4],
    hard=[19.7, 26.9, 43.5, 6.9, 2.9],
    standard_deviation=5.9,
    elasticity=-0.37,
)
ROWS = PANEL.to_series().to_dict()


def text_of(rows, line="{},{}\n"):
    return "".join(line.format(*row) for row in [("moment", "value"), *rows.items()])


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8"):
        path = tmp_path / "moments.csv"
        path.write_bytes(text.encode(encoding))
        return read_moments(path)

    return write_and_read


def test_the_default_is_the_published_survey():
    panel = read_moments()
    assert panel == PANEL
    assert (panel.not_left, panel.never, panel.no_deal, panel.quarters) == (18, 9, 44, 26)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (PANEL.to_series().to_csv(), "utf-8-sig"),
        (text_of(ROWS, "{};{}\r\n").replace(".", ","), "cp1252"),
        (text_of(ROWS, "{}\t{}\r\n").replace("-", "−"), "utf-16"),
        ("Our survey\n\n" + text_of(ROWS).replace("_", " ").title() + "\nSource: ours\n", "utf-8"),
        (text_of({name: f"{value}%" for name, value in reversed(ROWS.items())}), "utf-8"),
        (text_of(ROWS, "{1} , {0}\n"), "utf-8"),
        (text_of({"": "(%)"} | ROWS), "utf-8"),
    ],
    ids=["pandas", "continental", "tabs", "titled", "percent signs", "columns swapped", "units"],
)
def test_files_as_people_save_them(read, text, encoding):
    moments = read(text, encoding)
    assert moments.replace(notes=()) == PANEL
    assert "not_left = 18" in moments.notes[0]


def test_a_workbook_with_cells_formatted_as_percentages(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "moments.xlsx") as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0.0%"})
        sheet.write_row(0, 0, ["Moment", "Value"])
        for row, (name, value) in enumerate((ROWS | {"never": 0.5}).items(), 1):
            sheet.write(row, 0, name)
            sheet.write(row, 1, value / 100, percent)
    moments = read_moments(tmp_path / "moments.xlsx")
    assert moments.to_series().to_dict() == pytest.approx(ROWS)
    assert moments.never == pytest.approx(0.5)


def test_histograms_of_fractions_are_scaled_with_a_note(read):
    moments = read(text_of({n: v / 100 if n.startswith("hard") else v for n, v in ROWS.items()}))
    assert moments.hard == pytest.approx(PANEL.hard)
    assert "read as fractions" in moments.notes[0]


def test_whole_numbers_may_miss_100_by_their_rounding():
    assert sum(PANEL.replace(hard=[20, 27, 44, 7, 3]).hard) == 101


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"hard_large_loss": 29.7}, "hard: the five bins add up to 109.9"),
        ({"hard_large_loss": 19.1}, "add up to 99.3"),
        ({"hard_large_loss": -1, "hard_modest_loss": 47.6}, "negative"),
        ({"hard_large_gain": 22.9, "hard_little_change": 23.5}, "hard Brexit alone puts 11.1"),
        ({"never": 30}, "more than not_left"),
        ({"no_deal": 0.44}, "line 14.*Write 44, or else 0.44%"),
        ({"standard_deviation": -5.9}, "standard_deviation"),
        ({"small_edge": 12}, "small_edge < large_edge"),
        ({"elasticity": "n/a"}, "line 13.*'n/a'"),
        ({"elasticity": ""}, "line 13.*empty"),
        ({"elasticty": 1}, "Did you mean 'elasticity'"),
        ({"Elasticity": 1}, "given twice"),
    ],
)
def test_moments_that_do_not_add_up_are_refused(read, change, cause):
    with pytest.raises(InputError, match=f"moments.csv.*{cause}"):
        read(text_of(ROWS | change))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (text_of(ROWS).rpartition("elasticity")[0], "no row for elasticity"),
        ("unconditional = [17.5, 27.6, 37.2, 12.3, 5.4]\n", "--template"),
        ("", "moments.csv"),
        ("x" * 2_000_001, "at most"),
    ],
    ids=["cut short", "other layout", "empty", "huge"],
)
def test_other_files_are_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
