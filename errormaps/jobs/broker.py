"""The broker carries one message only: "there is work in this lane". Losing it costs a second, never a job."""

import logging
import time

from celery import current_app

logger = logging.getLogger(__name__)

TASK = "errormaps.work"
# Workers that get no message find a large job at their next look at the database.
MAX_WAKE_UPS = 8
REST_SECONDS = 5

_resting_until = 0.0


def wake(lane: str, workers: int = 1) -> None:
    global _resting_until
    # While the broker is down, only one request in a while pays for finding that out.
    if time.monotonic() < _resting_until:
        return
    try:
        for _ in range(min(workers, MAX_WAKE_UPS)):
            current_app.send_task(TASK, args=[lane], ignore_result=True)
    except Exception as error:  # Each transport raises errors of its own, and none of them may fail an accepted job.
        _resting_until = time.monotonic() + REST_SECONDS
        logger.warning("The broker did not answer; workers will find the job in the database: %s", error)


def is_reachable() -> bool:
    try:
        with current_app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except Exception as error:
        logger.warning("The broker did not answer: %s", error)
        return False
    return True
