"""The simulator as a child process: prints its environment as one JSON line, and serves until its input closes."""

import argparse
import asyncio
import json
import signal
import sys

from tui.simulator.server import Simulator


def _wait_for_end_of_input() -> None:
    while sys.stdin is not None and sys.stdin.buffer.read(4096):
        pass


async def _serve(port: int, seed: int) -> None:
    async with Simulator(seed=seed, port=port, calm=True) as simulator:
        print(json.dumps(simulator.environment()), flush=True)
        await asyncio.to_thread(_wait_for_end_of_input)


def main() -> None:
    # Ctrl-C reaches the whole process group. The parent decides what it means.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parser = argparse.ArgumentParser(prog="python -m tui.simulator.child", description=__doc__)
    parser.add_argument("--port", type=int, default=0, help="default: any free port")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    try:
        asyncio.run(_serve(arguments.port, arguments.seed))
    except BrokenPipeError:
        return
    except (OSError, OverflowError) as error:
        sys.exit(f"The simulator cannot listen on port {arguments.port}: {error}. Choose another with --port.")


if __name__ == "__main__":
    main()
