"""The environments that the measured programs are installed in. This is the only part that uses the network."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
_PRODUCT = "stabyl-tui"


class Environment(NamedTuple):
    folder: Path
    packages: tuple[str, ...]
    reported: tuple[str, ...]
    """The packages whose versions the report names."""

    @property
    def python(self):
        return self.program("python")

    def program(self, name):
        return str(self.folder / "bin" / name)

    def versions(self):
        code = (
            "import importlib.metadata as m, platform, sys;"
            "print(*(f'{name} {m.version(name)}' for name in sys.argv[1:]), sep=', ', end=' ');"
            "print('on Python', platform.python_version())"
        )
        return subprocess.check_output([self.python, "-I", "-c", code, *self.reported], text=True).strip()

    def pip(self, *arguments):
        _run(self.python, "-I", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *arguments)


OURS = Environment(ROOT / ".venv-bench", (), (_PRODUCT, "textual"))
TERMINAL_PEER = Environment(ROOT / ".venv-bench-terminal", ("crypto-terminal==2.5.1",), ("crypto-terminal", "textual"))
# ccxt reads JSON with orjson if it is there, so it gets it.
DECODERS = Environment(
    ROOT / ".venv-bench-decode", ("ccxt", "orjson", "cryptofeed"), (_PRODUCT, "ccxt", "orjson", "cryptofeed")
)


def install(needed, editable, profile):
    with tempfile.TemporaryDirectory() as folder:
        product = ("-e", str(ROOT)) if editable else (_build_wheel(folder),)
        for environment in sorted(needed | {OURS}):
            _prepare(environment, product if _PRODUCT in environment.reported else ())
    if profile and not Path(OURS.program("py-spy")).exists():
        OURS.pip("py-spy")


def _prepare(environment, product):
    """The packages are installed once, and the product's wheel afresh each time."""
    if not Path(environment.python).exists():
        _run(_python_313() if environment is DECODERS else sys.executable, "-m", "venv", str(environment.folder))
    editable, stamp = "-e" in product, environment.folder / ".installed"
    project = (ROOT / "pyproject.toml").read_text() if product else ""
    wanted = hashlib.sha256(repr((environment.packages, project, editable)).encode()).hexdigest()
    known = stamp.exists() and stamp.read_text() == wanted
    if not known:
        print(f"installing into {environment.folder.name}", file=sys.stderr)
        environment.pip(*environment.packages, *product)
    if product and not (known and editable):
        environment.pip("--force-reinstall", "--no-deps", *product)
    stamp.write_text(wanted)


def _build_wheel(folder):
    _run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", folder)
    return str(next(Path(folder).glob("*.whl")))


def _python_313():
    python = os.environ.get("PYTHON313") or shutil.which("python3.13")
    if not python or not shutil.which(python) or subprocess.run([python, "-V"], capture_output=True).returncode:
        sys.exit("`decode` needs Python 3.13 for cryptofeed. Put python3.13 on PATH, or its path in PYTHON313.")
    return python


def _run(*command):
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"`{' '.join(command)}` failed:\n{done.stdout}{done.stderr}")
