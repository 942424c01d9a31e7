"""Configuration, from environment variables that start with `TURNOUT_`."""

from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from platformdirs import user_data_path
from pydantic import Field, SecretStr, ValidationError, ValidationInfo, field_validator
from pydantic_core import PydanticCustomError
from pydantic_settings import BaseSettings, SettingsConfigDict

from turnout.errors import InputError, Problem


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="TURNOUT_", env_ignore_empty=True, frozen=True)

    data: Path = Field(default_factory=lambda: user_data_path("turnout", appauthor=False))
    database_url: SecretStr | None = None
    """Postgres, in place of SQLite in the data folder."""
    redis_url: SecretStr | None = None
    """With it, jobs go to Celery workers."""
    secret_key: SecretStr | None = Field(default=None, min_length=32)
    """It encrypts the addresses and keys of live sources. With SQLite, a file can hold it."""
    workers: int = Field(default=2, ge=0, le=64)
    """How many worker processes `turnout serve` keeps if there is no Redis."""
    solve_seconds: float | None = Field(default=None, gt=0, allow_inf_nan=False)
    """How long a search runs. Left out, it follows from the size of the network."""
    lease_seconds: float = Field(default=30, ge=1, le=3600)
    """How long a worker may stay silent before its job goes to another."""
    examples: bool = True
    alive_file: Path | None = None
    """A Celery worker touches it every few seconds while it is warm and connected."""

    @field_validator("database_url")
    @classmethod
    def _is_postgres(cls, url: SecretStr | None) -> SecretStr | None:
        schemes = ("postgresql", "postgres", "postgresql+psycopg")
        return _checked(url, schemes, "postgresql://USER:PASSWORD@HOST:5432/DATABASE")

    @field_validator("redis_url")
    @classmethod
    def _is_redis(cls, url: SecretStr | None, others: ValidationInfo) -> SecretStr | None:
        if url and others.data.get("database_url", "refused") is None:
            raise PydanticCustomError("url", "Celery's workers need TURNOUT_DATABASE_URL too.")
        return _checked(url, ("redis", "rediss"), "redis://:PASSWORD@HOST:6379/0")


def _checked(url: SecretStr | None, schemes: tuple[str, ...], example: str) -> SecretStr | None:
    """The message never quotes the address, which may hold a password."""
    if url is None:
        return None
    with suppress(ValueError):
        parts = urlsplit(url.get_secret_value())
        if url.get_secret_value().partition("://")[0] in schemes and parts.port != 0:
            return url
    raise PydanticCustomError(
        "url", f"Give an address like {example}, with any /, @, ? or # in the password %-encoded."
    )


def read_settings() -> Settings:
    try:
        return Settings()
    except ValidationError as error:
        problems = (
            Problem(fault["msg"], field=f"TURNOUT_{fault['loc'][0]}".upper())
            for fault in error.errors()
        )
        raise InputError(*problems) from None
