from django.contrib.auth.models import User

URL = "/api/v1/evaluations/"


def count(api, port):
    return api.get(URL, HTTP_HOST=f"localhost:{port}").json()["count"]


def test_services_on_two_ports_set_cookies_of_their_own(api):
    User.objects.create_user("ann", password="secret")
    api.get("/accounts/login/", HTTP_HOST="localhost:8000")
    login = {"username": "ann", "password": "secret"}
    assert api.post("/accounts/login/", login, format="multipart", HTTP_HOST="localhost:8000").status_code == 302
    assert set(api.cookies) == {"toaweb_owner_8000", "csrftoken_8000", "sessionid_8000"}
    assert "ann" not in api.get("/", HTTP_HOST="localhost:8001").text.split("</header>")[0].partition("</nav>")[2]
    assert ">ann<" in api.get("/", HTTP_HOST="localhost:8000").text


def test_an_owner_is_known_by_a_cookie_without_a_port_and_after_a_move_to_another(api, submit):
    submit()
    assert list(api.cookies) == ["toaweb_owner"]
    assert count(api, 8000) == 1
    api.get("/", HTTP_HOST="localhost:8000")
    del api.cookies["toaweb_owner"]
    assert (count(api, 8000), count(api, 8001)) == (1, 1)
