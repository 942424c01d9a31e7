import pytest
from argon2 import PasswordHasher

from app.accounts import hashes
from tests.app.visitors import visitor


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    """Argon2 at its lowest cost. The command's tests, in a process of their own, pay in full."""
    monkeypatch.setattr(hashes, "_hasher", PasswordHasher(1, 8, 1))


@pytest.fixture
def client(app):
    return visitor(app)
