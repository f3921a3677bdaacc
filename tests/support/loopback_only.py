"""`python -m tests.support.loopback_only COMMAND...` runs a command where only loopback exists. Linux only."""

import os
import shutil
import socket
import struct
import subprocess
import sys

INSIDE = "--inside"
SET_INTERFACE_FLAGS, UP = 0x8914, 1


def other_interfaces():
    return [name for _, name in socket.if_nameindex() if name != "lo"]


def _refuse(reason):
    sys.exit(
        f"Nothing was run: {reason}.\n"
        "This needs a network namespace: use Linux with `unshare`, as root or with user namespaces allowed."
    )


def _enter(command):
    if not shutil.which("unshare"):
        _refuse("there is no `unshare` here")
    unshare = ["unshare", "-n" if os.geteuid() == 0 else "-rn"]
    trial = subprocess.run([*unshare, sys.executable, "-c", ""], capture_output=True, text=True)
    if trial.returncode:
        _refuse(f"`{' '.join(unshare)}` failed ({trial.stderr.strip()})")
    os.execvp("unshare", [*unshare, sys.executable, __file__, INSIDE, *command])


def _run_inside(command):
    import fcntl

    if others := other_interfaces():
        _refuse(f"the namespace has {', '.join(others)} as well as loopback")
    with socket.socket() as handle:
        fcntl.ioctl(handle, SET_INTERFACE_FLAGS, struct.pack("16sH22x", b"lo", UP))
    try:
        os.execvp(command[0], command)
    except OSError as error:
        sys.exit(f"Cannot run {command[0]}: {error.strerror}. Check its path.")


def main(arguments):
    if arguments in ([], [INSIDE]):
        sys.exit(__doc__)
    if arguments[0] == INSIDE:
        _run_inside(arguments[1:])
    else:
        _enter(arguments)


if __name__ == "__main__":
    main(sys.argv[1:])
