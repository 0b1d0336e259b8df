"""PostgreSQL stores an object's keys by length, and then by their bytes. No table may follow that order."""

import pytest

from errormaps.models import Job
from tests.deployment.samples import STUDIES


def as_jsonb(value):
    if isinstance(value, dict):
        return {key: as_jsonb(value[key]) for key in sorted(value, key=lambda key: (len(key.encode()), key))}
    return list(map(as_jsonb, value)) if isinstance(value, list) else value


@pytest.mark.parametrize("kind", STUDIES)
def test_a_studys_tables_are_the_same_on_either_database(api, finish, kind):
    path = f"/api/v1/studies/{finish(STUDIES[kind], 'studies')['id']}/"

    def tables():
        files = [api.get(f"{path}results.csv?worded={worded}").content.decode() for worded in ("false", "true")]
        return files, api.get(path).json()["shown"]

    before = tables()
    for job in Job.objects.all():
        Job.objects.filter(pk=job.pk).update(request=as_jsonb(job.request), result=as_jsonb(job.result))
    assert tables() == before
