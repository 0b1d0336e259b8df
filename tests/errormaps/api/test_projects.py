from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import call_command
from django.utils import timezone

from errormaps.models import Comparison, Job, Project

URL = "/api/v1/projects/"


def contents(*named):
    return {"toaweb": "project", "format": 2, "plans": [{"name": "方案", "b": 1, "a": 0.1}], "results": list(named)}


@pytest.fixture
def create(api):
    def post(*named):
        reply = api.post(URL, {"name": "Hubei", "contents": contents(*named)})
        assert reply.status_code == 201, reply.content
        return reply.json()

    return post


def test_a_link_reads_and_only_the_owner_or_the_edit_token_saves(api, stranger, create, refusal):
    project = create()
    url, change = f"{URL}{project['id']}/", {"contents": contents("more"), "revision": 1}
    read = stranger.get(url).json()
    assert (read["contents"], read["revision"], read["owned"]) == (contents(), 1, False)
    assert list(read["contents"]["plans"][0]) == ["name", "b", "a"]
    assert stranger.get(read["share_url"]).status_code == 200
    assert (stranger.get(URL).json()["count"], api.get(URL).json()["results"][0]["name"]) == (0, "Hubei")
    assert refusal(stranger.patch(url, change), 403) == (None, "not_owner")
    assert refusal(stranger.post(f"{url}edit-token/"), 403) == (None, "not_owner")
    assert stranger.patch(url, change, HTTP_X_EDIT_TOKEN=project["edit_token"]).json()["revision"] == 2

    renewed = api.post(f"{url}edit-token/").json()["edit_token"]
    assert stranger.patch(url, {"name": "Old"}, HTTP_X_EDIT_TOKEN=project["edit_token"]).status_code == 403
    assert stranger.patch(url, {"name": "New"}, HTTP_X_EDIT_TOKEN=renewed).json()["revision"] == 2


def test_a_change_from_a_stale_revision_is_refused_whole(api, create, refusal):
    url = f"{URL}{create()['id']}/"
    api.patch(url, {"contents": contents("first"), "revision": 1})
    late = {"name": "Late", "contents": contents("second")}
    assert refusal(api.patch(url, late | {"revision": 1}), 409) == ("revision", "stale")
    assert refusal(api.patch(url, late)) == ("revision", "required")
    for wrong in ([], {"plans": 3}, {"plans": [1]}, "text"):
        assert refusal(api.patch(url, {"contents": wrong, "revision": 2})) == ("contents", "invalid")
    kept = api.get(url).json()
    assert (kept["name"], kept["contents"], kept["revision"]) == ("Hubei", contents("first"), 2)


def test_named_work_outlives_its_deletion_until_no_project_names_it(api, create, submit):
    first, second, spared = (submit()["id"] for _ in range(3))
    comparison = api.post("/api/v1/comparisons/", {"evaluations": [first, second]}).json()["id"]
    one, other = create(first, comparison, spared, "0" * 32), create(first)
    paths = [f"evaluations/{first}", f"evaluations/{second}", f"comparisons/{comparison}"]

    def statuses():
        return [api.get(f"/api/v1/{path}/").status_code for path in paths]

    assert [api.delete(f"/api/v1/{path}/").status_code for path in paths] == [204] * 3
    assert statuses() == [200, 404, 200]
    assert [job["id"] for job in api.get("/api/v1/evaluations/").json()["results"]] == [spared]
    api.delete(f"{URL}{one['id']}/")
    assert statuses() == [200, 404, 404]
    api.patch(f"{URL}{other['id']}/", {"contents": contents(), "revision": 1})
    assert [job.id for job in Job.objects.all()] == [spared]


def test_pruning_goes_by_the_last_save_and_spares_what_a_kept_project_names(api, create, submit):
    named, compared, forgotten = (submit()["id"] for _ in range(3))
    comparison = api.post("/api/v1/comparisons/", {"evaluations": [named, compared]}).json()["id"]
    kept, idle = create(named, comparison), create(forgotten)
    long_ago = timezone.now() - timedelta(days=100)
    Job.objects.update(status="cancelled")
    for model in (Job, Comparison, Project):
        model.objects.update(created=long_ago)
    Project.objects.filter(pk=idle["id"]).update(modified=long_ago)
    call_command("prune", "--days=30", stdout=StringIO())
    assert [project.id for project in Project.objects.all()] == [kept["id"]]
    assert {job["id"] for job in api.get("/api/v1/evaluations/").json()["results"]} == {named, compared}
    assert Job.objects.count() == 2
