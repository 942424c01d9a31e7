"""Encrypting what Turnout must keep secret and yet read again, with a key that no table holds."""

import base64
import hashlib
import os
import secrets
from pathlib import Path
from tempfile import NamedTemporaryFile

from cryptography.fernet import Fernet, InvalidToken

from app.shared.settings import Settings
from turnout.errors import InputError

KEY_FILE = "secret.key"


class SealedError(InputError):
    def __init__(self) -> None:
        super().__init__(
            "The source’s address and key were encrypted with a secret key that this server does "
            "not have. Set TURNOUT_SECRET_KEY to that one, or have an admin enter both again."
        )


class Vault:
    """Its key is `TURNOUT_SECRET_KEY`, or else a file beside the SQLite database.

    On Postgres there is no file, since each server would make up a key of its own.
    """

    def __init__(self, settings: Settings) -> None:
        self._given = settings.secret_key
        self._file = None if settings.database_url else settings.data / KEY_FILE

    def seal(self, text: str | None) -> str | None:
        """Call it under the database's write lock, so that only one process makes the file."""
        if text is None:
            return None
        cipher = self._cipher() or self._with_new_key()
        return cipher.encrypt(text.encode()).decode()

    def unseal(self, sealed: str | None) -> str | None:
        if sealed is None:
            return None
        if (cipher := self._cipher()) is None:
            raise SealedError
        try:
            return cipher.decrypt(sealed).decode()
        except InvalidToken:
            raise SealedError from None

    def _cipher(self) -> Fernet | None:
        if self._given:
            return _fernet(self._given.get_secret_value())
        return _fernet(self._file.read_text()) if self._file and self._file.exists() else None

    def _with_new_key(self) -> Fernet:
        if self._file is None:
            raise InputError(
                "Live sources are stored encrypted, and that needs TURNOUT_SECRET_KEY. Make one "
                "with `openssl rand -hex 32`, and give the same to every server."
            )
        key = secrets.token_hex(32)
        with NamedTemporaryFile("w", dir=self._file.parent, delete=False) as draft:
            print(key, file=draft, flush=True)
            os.fsync(draft.fileno())
        Path(draft.name).replace(self._file)
        return _fernet(key)


def _fernet(key: str) -> Fernet:
    return Fernet(base64.urlsafe_b64encode(hashlib.sha256(key.strip().encode()).digest()))
