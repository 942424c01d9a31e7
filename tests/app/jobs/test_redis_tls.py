"""Over `rediss://`, the server and the workers talk only to the Redis that they were told of."""

import pytest
from kombu.exceptions import OperationalError
from pydantic import SecretStr

from app.jobs.store import broker
from tests.services.redis import Redis
from tests.services.tls import self_signed


def connect(url):
    with broker.connect(SecretStr(url)).connection() as connection:
        return connection.ensure_connection(max_retries=0).default_channel.client.ping()


def test_a_certificate_counts_only_once_its_authority_is_named(tmp_path, monkeypatch):
    certificate = self_signed(tmp_path)
    with Redis(certificate) as redis:
        for options in "", "?ssl_check_hostname=true":
            with pytest.raises(OperationalError, match="CERTIFICATE_VERIFY_FAILED"):
                connect(redis.tls_url + options)
        assert connect(f"{redis.tls_url}?ssl_ca_certs={certificate[0]}")
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate[0]))
        assert connect(redis.tls_url)


def test_a_trusted_certificate_of_another_host_is_refused(tmp_path, monkeypatch):
    certificate = self_signed(tmp_path, "127.0.0.2")
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate[0]))
    with Redis(certificate) as redis:
        for options in "", f"?ssl_ca_certs={certificate[0]}":
            with pytest.raises(OperationalError, match="mismatch"):
                connect(redis.tls_url + options)
