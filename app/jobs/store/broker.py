"""Celery, as the server and the workers both set it up.

The jobs table is the queue. A message only wakes a worker, so it may be lost or come twice.
"""

import ssl

from celery import Celery
from pydantic import SecretStr

TASK = "turnout.job"
QUEUE = "turnout"
_TIMEOUT_SECONDS = 5
_VERIFIED = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}


def connect(redis_url: SecretStr) -> Celery:
    url = redis_url.get_secret_value()
    celery = Celery("turnout", set_as_current=False)
    celery.conf.update(
        broker_url=url,
        # Left to itself, Celery would take any certificate.
        broker_use_ssl=_VERIFIED if url.startswith("rediss:") else None,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_transport_options={
            "socket_timeout": _TIMEOUT_SECONDS,
            "socket_connect_timeout": _TIMEOUT_SECONDS,
            "socket_keepalive": True,
        },
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
        # Together, these two keep a busy worker from holding a message that an idle one could use.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        # A search needs no Redis once it has begun.
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_remote_control=False,
    )
    return celery
