"""Refuses every address but loopback. On PYTHONPATH, it guards the programs that tests start as well."""

import ipaddress
import socket
import sys


def _is_local(host):
    host = host.decode() if isinstance(host, bytes) else host
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in (None, "localhost")


def _refuse_the_outside(event, arguments):
    if event in ("socket.connect", "socket.sendto"):
        if isinstance(arguments[1], tuple) and not _is_local(arguments[1][0]):
            raise PermissionError(f"tests may reach loopback only, not {arguments[1][0]}")
    elif event in ("socket.getaddrinfo", "socket.gethostbyname") and not _is_local(arguments[0]):
        raise socket.gaierror(socket.EAI_NONAME, f"tests may reach loopback only, not {arguments[0]}")


sys.addaudithook(_refuse_the_outside)
