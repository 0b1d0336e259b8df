"""prune, backup and restore."""

import gzip
import io
from datetime import timedelta

import pytest
from django.contrib.auth.models import Group, Permission, User
from django.core.management import CommandError, call_command
from django.utils import timezone

from errormaps.models import Block, Comparison, Job, Member, Project, ProjectItem


def run(*arguments):
    printed = io.StringIO()
    call_command(*map(str, arguments), stdout=printed)
    return printed.getvalue()


def test_pruning_spares_new_work_and_what_it_uses(api, submit):
    old, used, new, waiting = (submit()["id"] for _ in range(4))
    for id in (old, used, new):
        api.post(f"/api/v1/evaluations/{id}/cancel/")
    stale, fresh = (api.post("/api/v1/comparisons/", {"evaluations": [id, new]}).json()["id"] for id in (old, used))
    long_ago = timezone.now() - timedelta(days=31)
    Job.objects.exclude(pk=new).update(created=long_ago)
    Comparison.objects.filter(pk=stale).update(created=long_ago)

    assert "Would delete evaluations: 1" in run("prune", "--days", 30, "--dry-run")
    assert Job.objects.count() == 4
    run("prune", "--days", 30)
    assert dict(Job.objects.values_list("pk", "deleted")) == dict.fromkeys([used, new, waiting], False)
    assert Comparison.objects.get().id == fresh


def test_a_restored_backup_is_the_same_service(api, worker, finish, submit, layout, tmp_path):
    ids = [finish(layout | {"name": name})["id"] for name in ("河北", "B")]
    url = api.post("/api/v1/comparisons/", {"evaluations": ids})["Location"]
    api.post("/api/v1/projects/", {"contents": {"plans": [{"name": "河北"}], "results": ids}})
    worker.stop(wait_seconds=60)
    waiting = submit()
    user, group = User.objects.create_user("ann", password="secret"), Group.objects.create(name="staff")
    group.permissions.add(Permission.objects.get(codename="view_evaluation"))
    user.groups.add(group)

    def state():
        tables = (Job, Block, Member, Project, ProjectItem)
        return api.get(url).json(), [list(model.objects.order_by("pk").values()) for model in tables]

    before = state()
    run("backup", tmp_path / "backup.gz")
    with pytest.raises(CommandError, match="already holds"):
        run("restore", tmp_path / "backup.gz")
    call_command("flush", interactive=False)
    run("restore", tmp_path / "backup.gz")

    assert state() == before
    assert User.objects.get().check_password("secret")
    assert User.objects.get().has_perm("errormaps.view_evaluation")
    worker.start()
    assert api.get(f"/api/v1/evaluations/{waiting['id']}/?wait=20").json()["status"] == "done"


def test_a_damaged_backup_changes_nothing(submit, tmp_path):
    submit()
    path = tmp_path / "backup.gz"
    run("backup", path)
    with pytest.raises(CommandError, match="--overwrite"):
        run("backup", path)
    whole, lines = path.read_bytes(), gzip.decompress(path.read_bytes()).splitlines(keepends=True)
    Job.objects.all().delete()
    for damaged in (b"", b"text", whole[:-20], gzip.compress(b"[]"), gzip.compress(b"".join(lines[:-1]))):
        path.write_bytes(damaged)
        with pytest.raises(CommandError, match="not a whole toaweb backup"):
            run("restore", path)
    path.write_bytes(gzip.compress(b"".join(lines).replace(b'"migration": "0', b'"migration": "9')))
    with pytest.raises(CommandError, match="later release"):
        run("restore", path)
    assert not Job.objects.exists()


def test_the_migrations_match_the_models(transactional_db):
    assert "No changes" in run("makemigrations", "--check", "--dry-run")
