"""The table of faces: one line a venue."""

from tui.simulator.binance.face import BinanceFace
from tui.simulator.face import Face

FACES: tuple[type[Face], ...] = (BinanceFace,)
