import io
import json

import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client

from errormaps.models import ApiToken, Job
from errormaps.web.guards import tile_source

URL = "/api/v1/evaluations/"


def token_for(name, *flags):
    printed = io.StringIO()
    call_command("token", name, *flags, stdout=printed)
    return printed.getvalue().strip()


def test_a_link_lets_anyone_read_and_only_the_owner_change(api, stranger, submit, refusal):
    url = f"{URL}{submit()['id']}/"
    assert (api.get(url).json()["owned"], stranger.get(url).json()["owned"]) == (True, False)
    for headers in ({}, {"HTTP_X_EDIT_TOKEN": "guess"}, {"HTTP_X_EDIT_TOKEN": ""}):
        for reply in (
            stranger.patch(url, {}, **headers),
            stranger.post(f"{url}cancel/", **headers),
            stranger.delete(url, **headers),
        ):
            assert refusal(reply, 403) == (None, "not_owner")


def test_the_edit_token_owns_one_thing_and_no_secret_is_stored(api, stranger, submit):
    job, other = submit(), submit()
    stored = str(list(Job.objects.values()))
    assert job["edit_token"] not in stored
    assert api.cookies["toaweb_owner"].value not in stored
    assert stranger.delete(f"{URL}{other['id']}/", HTTP_X_EDIT_TOKEN=job["edit_token"]).status_code == 403
    assert stranger.delete(f"{URL}{job['id']}/", HTTP_X_EDIT_TOKEN=job["edit_token"]).status_code == 204


def test_pages_set_a_cookie_that_scripts_cannot_read(api):
    cookie = api.get("/api/v1/docs/").cookies["toaweb_owner"]
    assert (cookie["httponly"], cookie["samesite"]) == (True, "Lax")
    assert api.get("/api/v1/docs/").cookies["toaweb_owner"].value == cookie.value


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 201),
        ({"Origin": "http://testserver"}, 201),
        ({"Referer": "http://testserver/e/1/"}, 201),
        ({"Origin": "https://proxy.test", "Sec-Fetch-Site": "same-origin"}, 201),
        ({"Origin": "http://other.test"}, 403),
        ({"Origin": "http://testserver:81"}, 403),
        ({"Origin": "null"}, 403),
        ({"Referer": "http://testserver.other.test/"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
        ({"Sec-Fetch-Site": "same-site"}, 403),
    ],
)
def test_scripts_need_no_csrf_token_but_other_sites_are_refused(transactional_db, layout, headers, status):
    client = Client(enforce_csrf_checks=True)
    client.force_login(User.objects.create_user("ann"))
    assert client.post(URL, json.dumps(layout), "application/json", headers=headers).status_code == status


def test_a_required_login_closes_computing_and_writing_but_not_links(api, submit, layout, settings, refusal):
    url = f"{URL}{submit()['id']}/"
    settings.TOAWEB_REQUIRE_LOGIN = True
    posts = [api.post(f"/api/v1/{path}/", layout) for path in ("evaluations", "preview", "comparisons")]
    for reply in (*posts, api.get(URL), api.delete(url)):
        assert refusal(reply, 401) == (None, "not_authenticated")
    assert api.get(url).status_code == 200
    settings.TOAWEB_OPEN_LINKS = False
    for part in ("", "contours.geojson", "point/"):
        assert api.get(url + part).status_code == 401
    assert api.get("/healthz").json()["database"] == "ok"


def test_an_account_owns_its_work_by_token_and_by_password(api, stranger, layout, settings):
    settings.TOAWEB_REQUIRE_LOGIN = True
    User.objects.create_user("ann", password="a long password")
    token = token_for("ann")
    assert token not in str(list(ApiToken.objects.values()))
    job = api.post(URL, layout, HTTP_AUTHORIZATION=f"Bearer {token}").json()
    assert api.get(URL, HTTP_AUTHORIZATION=f"Token {token_for('bo', '--create')}").json()["count"] == 0

    assert "登录" in stranger.get("/accounts/login/?lang=zh-hans").text
    stranger.post("/accounts/login/", {"username": "ann", "password": "a long password"}, format="multipart")
    assert [one["id"] for one in stranger.get(URL).json()["results"]] == [job["id"]]

    token_for("ann", "--revoke")
    assert api.get(URL, HTTP_AUTHORIZATION=f"Bearer {token}").status_code == 401


def test_a_disabled_accounts_token_stops_working(api):
    token = token_for("ann", "--create")
    User.objects.update(is_active=False)
    assert api.get(URL, HTTP_AUTHORIZATION=f"Bearer {token}").status_code == 401


def test_the_rate_limit_is_for_each_address_and_cannot_be_dodged(api, stranger, settings, refusal):
    settings.TOAWEB_MAX_WRITES_PER_MINUTE = 2
    assert [api.post(URL, {}).status_code for _ in range(2)] == [400, 400]
    reply = stranger.post(URL, {}, HTTP_X_FORWARDED_FOR="192.0.2.1")
    assert refusal(reply, 429) == (None, "throttled")
    assert 1 <= int(reply["Retry-After"]) <= 60
    assert api.get(URL).status_code == 200
    settings.TOAWEB_PROXIES = 1
    assert api.post(URL, {}, HTTP_X_FORWARDED_FOR="127.0.0.1, 192.0.2.1").status_code == 400


def test_passwords_cannot_be_guessed_quickly(api, settings):
    settings.TOAWEB_MAX_LOGINS_PER_MINUTE = 1
    assert [api.post(page, {}).status_code for page in ("/accounts/login/", "/admin/login/")] == [200, 429]


def test_the_cap_on_queued_work_frees_up_as_jobs_end(api, submit, layout, settings, refusal):
    settings.TOAWEB_MAX_QUEUED_JOBS = 2
    first, _ = submit(), submit()
    reply = api.post(URL, layout)
    assert refusal(reply, 429) == (None, "queue_full")
    assert int(reply["Retry-After"]) > 0
    assert api.post(URL, layout, REMOTE_ADDR="192.0.2.1").status_code == 201
    api.post(f"{URL}{first['id']}/cancel/")
    assert api.post(URL, layout).status_code == 201


def test_the_policy_allows_the_tile_server_and_nothing_inline(api, settings):
    settings.TOAWEB_TILE_URL = "https://t{s}.tiles.test:8443/{z}/{x}/{y}.png?key=1"
    policy = api.get("/api/v1/docs/")["Content-Security-Policy"]
    assert "img-src 'self' data: blob: https://*.tiles.test:8443;" in policy
    assert "unsafe" not in policy
    assert tile_source("/tiles/{z}/{x}/{y}.png") == ""
    assert tile_source("http://a;script-src */{z}") is None


def test_the_first_account_to_log_in_takes_over_the_browsers_work(api, submit):
    job = submit()

    def listed_for(name):
        User.objects.create_user(name, password="a long password")
        api.post("/accounts/login/", {"username": name, "password": "a long password"}, format="multipart")
        listed = [one["id"] for one in api.get(URL).json()["results"]]
        api.post("/accounts/logout/")
        return listed

    assert (listed_for("ann"), listed_for("bo")) == ([job["id"]], [])
    assert api.delete(f"{URL}{job['id']}/").status_code == 403


def test_a_page_whose_login_has_ended_saves_nothing(api, layout, refusal):
    ann, bo = (User.objects.create_user(name) for name in ("ann", "bo"))
    assert refusal(api.post(URL, layout, HTTP_X_ACCOUNT=str(ann.pk)), 401) == (None, "not_authenticated")
    api.force_login(bo)
    assert [api.post(URL, layout, HTTP_X_ACCOUNT=str(user.pk)).status_code for user in (ann, bo)] == [401, 201]
