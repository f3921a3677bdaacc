"""Private keys in PEM form, however their line ends were mangled on the way."""

import base64
import re
import textwrap

from tui.model.errors import UserError

_BLOCK = re.compile(r"-{3,5} ?BEGIN ([A-Z0-9 ]{1,40}?) ?-{3,5}(.*?)-{3,5} ?END \1 ?-{3,5}", re.DOTALL | re.IGNORECASE)
_START = re.compile(r"-{3} ?BEGIN ", re.IGNORECASE)
# How the base64 of an Ed25519 or an RSA private key starts, when it was copied without its BEGIN and END lines.
_BARE_BODY = re.compile(r"MC4CAQAwBQYDK2Vw|MII[A-Za-z0-9+/]{2}[AQgw]IBA[AD]")
_ESCAPED_LINE_END = re.compile(r"\\{1,2}[rn]")
_CONVERT = "openssl pkey -in KEY.pem -out PLAIN.pem"


def is_pem(text: str) -> bool:
    return bool(_START.search(text) or _BARE_BODY.match(text))


def is_cut_short(text: str) -> bool:
    return bool(_START.search(text) and not _BLOCK.search(text))


def text_around(text: str) -> str:
    """What is left of `text` without its PEM keys."""
    return "" if _BARE_BODY.match(text) else _ESCAPED_LINE_END.sub("\n", _BLOCK.sub("", text))


def clean_private_key(text: str, name: str) -> str:
    """The one private key in `text`, in standard form. `name` says in errors where it came from."""
    blocks = [(label.upper(), body) for label, body in _BLOCK.findall(text)]
    if _BARE_BODY.match(text) and not blocks:
        blocks = [("PRIVATE KEY" if text.startswith("MC4") or text[9] == "D" else "RSA PRIVATE KEY", text)]
    if not blocks:
        raise UserError(f"{name} is a PEM key without its END line", "Give the whole key, or its file with --file.")
    private = [block for block in blocks if "PRIVATE KEY" in block[0]]
    if not private:
        remedy = "The venue gets the public key. Give the private key of the same pair here."
        raise UserError(f"{name} is a public key or a certificate", remedy)
    if len(private) > 1:
        raise UserError(f"{name} holds several private keys", "Give only the one that the venue knows.")
    label, body = private[0]
    if "ENCRYPTED" in label or "Proc-Type" in body:
        remedy = f"Make a copy without one ({_CONVERT}), save that in the keyring, then delete the copy."
        raise UserError(f"{name} is encrypted with a passphrase", remedy)
    if "OPENSSH" in label:
        raise UserError(f"{name} is an SSH key", "Make a PEM key with: openssl genpkey -algorithm ed25519 -out KEY.pem")
    body = re.sub(r"[\s\"']", "", _ESCAPED_LINE_END.sub("", body))
    if not _loads(body):
        raise UserError(f"{name} is a damaged private key", "Copy it again, or give its file with --file.")
    return "\n".join([f"-----BEGIN {label}-----", *textwrap.wrap(body, 64), f"-----END {label}-----", ""])


def _loads(body: str) -> bool:
    from cryptography.exceptions import UnsupportedAlgorithm
    from cryptography.hazmat.primitives.serialization import load_der_private_key

    try:
        # Only the structure matters here: the key is not used, and the full RSA check takes up to a second.
        load_der_private_key(base64.b64decode(body, validate=True), None, unsafe_skip_rsa_key_validation=True)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        return False
    return True
