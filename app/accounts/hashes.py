"""Hashing passwords, and the random secrets of sessions and tokens."""

import hashlib
import threading
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import VerifyMismatchError

from turnout.errors import InputError, Problem

SHORTEST_PASSWORD = 10
LONGEST_PASSWORD = 256

_hasher = PasswordHasher()
# A hash takes 64 MB, so a change of shift must not start forty at once.
_turns = threading.BoundedSemaphore(2)


def hash_password(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        cause = f"A password has {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters."
        raise InputError(Problem(cause, field="password"))
    with _turns:
        return _hasher.hash(_bytes(password))


def is_password(password: str, password_hash: str | None) -> bool:
    """With no hash it takes just as long, so that the wait does not tell which names exist."""
    with _turns:
        if password_hash is None:
            _hasher.hash(_bytes(password))
            return False
        try:
            return _hasher.verify(password_hash, _bytes(password))
        except VerifyMismatchError:
            return False


def digest(secret: str) -> str:
    """A fast hash will do for 256 random bits."""
    return hashlib.sha256(_bytes(secret)).hexdigest()


def _bytes(text: str) -> bytes:
    # Keyboards differ in how they send an accent.
    return unicodedata.normalize("NFKC", text).encode(errors="surrogatepass")
