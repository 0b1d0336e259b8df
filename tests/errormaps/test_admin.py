from errormaps.models import Evaluation

PAGE = "/admin/errormaps/evaluation/"


def test_staff_see_cancel_and_delete_jobs(api, submit, admin_client):
    first, second = submit(name="<b>plan</b>"), submit()
    comparison = api.post("/api/v1/comparisons/", {"evaluations": [first["id"], second["id"]]}).json()
    assert "&lt;b&gt;plan" in admin_client.get(f"{PAGE}?q=plan").text
    assert admin_client.get(f"{PAGE}{first['id']}/change/").status_code == 200
    for model in ("study", "comparison", "workerheartbeat", "apitoken"):
        assert admin_client.get(f"/admin/errormaps/{model}/").status_code == 200

    admin_client.post(PAGE, {"action": "cancel", "_selected_action": first["id"]})
    assert Evaluation.objects.get(pk=first["id"]).status == "cancelled"
    admin_client.post(PAGE, {"action": "delete_selected", "_selected_action": second["id"], "post": "yes"})
    assert api.get(f"/api/v1/evaluations/{second['id']}/").status_code == 404
    assert api.get(f"/api/v1/comparisons/{comparison['id']}/").json()["evaluations"][1]["deleted"]


def test_others_are_sent_to_log_in(api):
    assert api.get(PAGE)["Location"].startswith("/admin/login/")
