"""What is stored. docs/architecture.md explains how the tables work together."""

import secrets
from typing import ClassVar, TypeVar

from django.conf import settings
from django.db import models
from django.utils import timezone

NAME_LENGTH = 200


def new_id() -> str:
    """128 random bits: a link is all that a reader needs."""
    return secrets.token_hex(16)


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


UNFINISHED = (Status.QUEUED, Status.RUNNING)


class Saved(models.Model):
    """Something with a link and an owner: an account, or a browser, and whoever holds its edit token."""

    PAGE: ClassVar[str]  # the first part of its page's path

    id = models.CharField(primary_key=True, max_length=32, default=new_id, editable=False)
    name = models.CharField(max_length=NAME_LENGTH, blank=True)
    created = models.DateTimeField(default=timezone.now, db_index=True)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+")
    user_id: int | None
    browser_hash = models.CharField(max_length=64, blank=True, db_index=True)
    edit_token_hash = models.CharField(max_length=64, blank=True)
    # The job that made it. It then has no owner of its own, and goes when that job does.
    parent = models.ForeignKey("Job", models.PROTECT, null=True, blank=True, related_name="%(class)s_children")

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return self.name or self.id

    def get_absolute_url(self) -> str:
        return f"/{self.PAGE}/{self.id}/"


class Job(Saved):
    """Work for the workers. Each kind is a proxy of this one table."""

    KIND: ClassVar[str]

    kind = models.CharField(max_length=20)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.FloatField(default=0)
    failure = models.JSONField(null=True, blank=True)  # an untranslated message: {template, params}
    engine_version = models.CharField(max_length=40)
    started = models.DateTimeField(null=True, blank=True)
    ended = models.DateTimeField(null=True, blank=True)
    # Gone from its own routes, but kept for the comparisons that use it.
    deleted = models.BooleanField(default=False)

    caller = models.CharField(max_length=80, blank=True)  # for the cap on queued work; emptied when the job ends
    turn = models.DateTimeField(default=timezone.now)  # the job with the earliest is served next
    tile_count = models.PositiveIntegerField(default=1)
    tiles_done = models.PositiveIntegerField(default=0)

    # Last, because SQLite must step over large values to reach the columns behind them.
    result = models.JSONField(null=True, blank=True)
    request = models.JSONField()

    class Meta:
        indexes = [
            models.Index(fields=["status", "turn"], name="job_queue"),
            models.Index(fields=["caller"], name="job_caller"),
        ]


JobT = TypeVar("JobT", bound=Job)


class KindManager(models.Manager[JobT]):
    def get_queryset(self) -> models.QuerySet[JobT]:
        return super().get_queryset().filter(kind__in=[self.model.KIND, f"long_{self.model.KIND}"])


class Evaluation(Job):
    KIND = "evaluation"
    PAGE = "e"

    objects: ClassVar[KindManager["Evaluation"]] = KindManager()

    class Meta:
        proxy = True


class Study(Job):
    KIND = "study"
    PAGE = "s"

    objects: ClassVar[KindManager["Study"]] = KindManager()

    class Meta:
        proxy = True
        verbose_name_plural = "studies"


class Tile(models.Model):
    """A part of a job that is still to do. It is deleted by the transaction that stores its outcome."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="tiles")
    job_id: str
    first_cell = models.BigIntegerField(default=0)
    cell_count = models.BigIntegerField(default=0)
    # The tile that ends its job: the only one of a small job, or the one that sums up after all the others.
    closing = models.BooleanField(default=False)
    attempts = models.PositiveIntegerField(default=0)
    claim = models.CharField(max_length=32, blank=True, db_index=True)  # empty while the tile waits
    heard = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"tile {self.pk} of {self.job_id}"

    @property
    def cells(self) -> range:
        return range(self.first_cell, self.first_cell + self.cell_count)


class Block(models.Model):
    """All layers of a run of consecutive cells, in the format of `errormaps.store.rasters`."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="blocks", db_index=False)
    job_id: str
    first_cell = models.BigIntegerField()
    cell_count = models.PositiveIntegerField()
    format = models.PositiveSmallIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "first_cell"], name="one_block_a_cell")]

    def __str__(self) -> str:
        return f"cells from {self.first_cell} of {self.job_id}"


class Comparison(Saved):
    PAGE = "c"

    members: "models.Manager[Member]"


class Member(models.Model):
    """An evaluation's place in a comparison."""

    comparison = models.ForeignKey(Comparison, models.CASCADE, related_name="members")
    evaluation = models.ForeignKey(Evaluation, models.PROTECT, related_name="memberships")
    position = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"{self.evaluation} in {self.comparison}"


class Drawing(models.Model):
    """Gzipped GeoJSON that was slow to make. Any row may be deleted at any time."""

    key = models.CharField(primary_key=True, max_length=64)
    job = models.ForeignKey(Job, models.CASCADE, related_name="drawings")
    created = models.DateTimeField(default=timezone.now)
    data = models.BinaryField()

    def __str__(self) -> str:
        return self.key


class WorkerSighting(models.Model):
    name = models.CharField(primary_key=True, max_length=300)
    heard = models.DateTimeField()

    def __str__(self) -> str:
        return self.name


class ApiToken(models.Model):
    hash = models.CharField(primary_key=True, max_length=64, editable=False)
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    created = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return f"API token of {self.user}"
