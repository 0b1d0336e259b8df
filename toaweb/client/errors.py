"""What can go wrong between a script and the service."""

from collections.abc import Sequence
from typing import NamedTuple


class Problem(NamedTuple):
    """`field` is a dotted path in the request, such as `stations.2.lat`."""

    field: str | None
    code: str
    message: str


class ClientError(Exception):
    """The base of the others."""


class ApiError(ClientError):
    """The service refused a request. `field`, `code` and `message` are those of the first of its `errors`."""

    def __init__(self, status: int, errors: Sequence[Problem]) -> None:
        super().__init__(status, errors)
        self.status = status
        self.errors = list(errors)
        self.field, self.code, self.message = errors[0]

    def __str__(self) -> str:
        return "\n".join(f"{field}: {message}" if field else message for field, _code, message in self.errors)


class JobError(ClientError):
    """The work failed or was cancelled."""


class UnreachableError(ClientError, ConnectionError):
    """The service did not answer, or broke off."""
