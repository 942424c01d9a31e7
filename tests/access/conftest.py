import pytest
from argon2 import PasswordHasher

from app.access import hashing
from tests.access.kit import visitor


@pytest.fixture(autouse=True)
def cheap_hashes(monkeypatch):
    """Argon2 at its lowest cost. The command's tests, in a process of their own, pay in full."""
    monkeypatch.setattr(hashing, "_hasher", PasswordHasher(1, 8, 1))


@pytest.fixture
def client(app):
    return visitor(app)
