"""The table of faces: one line a venue."""

from tui.simulator.binance.face import BinanceFace
from tui.simulator.clearstreet.face import ClearStreetFace
from tui.simulator.face import Face
from tui.simulator.o2.face import O2Face
from tui.simulator.stabyl.face import StabylFace
from tui.simulator.toobit.face import ToobitFace

FACES: tuple[type[Face], ...] = (
    StabylFace,
    BinanceFace,
    ToobitFace,
    O2Face,
    ClearStreetFace,
)
