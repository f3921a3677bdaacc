import pyte
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from tui.ui.look import Look
from tui.ui.patch import Patch
from tui.ui.row import Row, wrap
from tui.ui.themes import load_theme

LOOK = Look(load_theme("dark"))
ASCII = Look(LOOK.theme, ascii_only=True)


def test_columns_are_padded_and_clipped_by_cells():
    row = Row(LOOK, 20).left("币安", 6).right("1.5", 5).gap().centre("a", 3).add("too long")
    assert row.text == "币安    1.5  a too …"
    assert Row(LOOK, 9).right("123,456.78", 6).text == "123,4…"


def test_outside_text_is_never_an_escape():
    assert Row(LOOK, 30).add("[b]x\x1b[2J\ny\u202e").text == "[b]x�[2J y�"


def test_ascii_mode_keeps_the_columns():
    assert Row(ASCII, 12).add("▲ é币│").bar(0.5, 4, "bid").add("long").text == "^ e??|##  l~"


@pytest.mark.parametrize(("share", "expected"), [(0, "    "), (1e-9, "▏   "), (0.40625, "█▋  "), (7, "████")])
def test_bars_grow_by_eighths(share, expected):
    assert Row(LOOK, 4).bar(share, 4, "bid").text == expected


def test_a_leftward_bar_draws_its_tip_in_reverse():
    row = Row(LOOK, 4).bar(0.40625, 4, "bid", leftward=True)
    assert row.text == "  ▍█"
    assert row.runs[1][2].reverse


def test_wrapping_counts_cells():
    assert wrap("one two\n\n币安币安币安", 5) == ["one", "two", "", "币安", "币安", "币安"]


@given(st.lists(st.tuples(st.sampled_from(["left", "right", "centre"]), st.text(), st.integers(-1, 9))), st.booleans())
def test_any_text_fills_exactly_the_width(parts, ascii_only):
    row = Row(ASCII if ascii_only else LOOK, 15)
    for method, text, width in parts:
        getattr(row, method)(text, width)
    row.pad_to(15)
    assert sum(cell_len(text) for _, text, _ in row.runs) == 15
    assert row.text.isprintable() and (row.text.isascii() or not ascii_only)


def rows_of(parts):
    row = Row(LOOK, 12)
    for text, colour, on, bold in parts:
        row.add(text, LOOK.style(colour, on, bold=bold))
    return row.pad_to(12).runs


def cells_after(*patches):
    screen = pyte.Screen(20, 2)
    pyte.Stream(screen).feed("".join(patch.text for patch in patches))
    return [
        (cell.data, cell.bg, cell.data.strip() and (cell.fg, cell.bold)) for _, cell in sorted(screen.buffer[1].items())
    ]


def patch_between(old, new):
    patch = Patch()
    patch.change(3, 1, [old], [new])
    return patch


runs = st.lists(
    st.tuples(
        st.text("ab █", max_size=5),
        st.sampled_from(["bid", "ask"]),
        st.sampled_from(["background", "panel"]),
        st.booleans(),
    )
).map(rows_of)


@given(runs, runs)
def test_a_patch_leaves_the_terminal_as_a_fresh_drawing_would(old, new):
    assert cells_after(patch_between([], old), patch_between(old, new)) == cells_after(patch_between([], new))


def test_a_patch_sends_only_the_digit_that_changed():
    old, new = (
        Row(LOOK, 30).add("bid ", "muted").add(price, "bid").pad_to(30).runs for price in ("1,649.50", "1,649.70")
    )
    assert patch_between(old, new).text == "\x1b[2;14H\x1b[0;38;2;62;207;142;48;2;14;17;22m7\x1b[0m"
    assert patch_between(new, new).text == ""
