import csv
import io
from decimal import Decimal

import pytest

from tui.recording.csv_table import cell, csv_text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (Decimal("1E-12"), "0.000000000001"),
        (Decimal("12345678901234567890.123456789012345678900"), "12345678901234567890.123456789012345678900"),
        (Decimal("-0.50"), "-0.50"),
        ("-12.5", "-12.5"),
        (None, ""),
        (False, "false"),
        ("BTC-SWAP=1", "BTC-SWAP=1"),
        ("=1+1", "'=1+1"),
        ("+1", "'+1"),
        ("-1+1", "'-1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ("\t=1", "' =1"),
        ("\r\n=1", "'  =1"),
        ("\uff1d1", "'\uff1d1"),
        ("a;=1", "a;'=1"),
        ("\x1b[2J", "�[2J"),
    ],
)
def test_amounts_stay_exact_and_text_stays_text(value, text):
    assert cell(value) == text


def test_a_table_reads_back_and_says_if_it_is_simulated():
    text = csv_text(["id", "note"], [["7", 'a, "b"']], simulated=True)
    assert list(csv.reader(io.StringIO(text))) == [["id", "note", "simulated"], ["7", 'a, "b"', "true"]]
    assert csv_text(["id"], []) == "id\n"
