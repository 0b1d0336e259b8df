"""What can be said of the compose file and the Dockerfile without a Docker engine."""

import json
import re
import subprocess
import sys
import tomllib

import pytest

from tests.deployment.compose import image_steps, read_compose
from tests.servers import ROOT, environment
from toaweb.running import listening

COMPOSE = read_compose({"POSTGRES_PASSWORD": "chosen"})
SERVICES = COMPOSE["services"]


def test_nothing_starts_without_a_password():
    with pytest.raises(KeyError, match="POSTGRES_PASSWORD"):
        read_compose({})
    for service in SERVICES.values():
        for name, value in service.get("environment", {}).items():
            assert value == "chosen" or not re.search("PASSWORD|SECRET", name)


def test_only_the_web_and_flower_are_published_and_only_to_this_machine():
    published = {name: one["ports"] for name, one in SERVICES.items() if "ports" in one}
    assert published == {"web": ["127.0.0.1:8000:8000"], "flower": ["127.0.0.1:5555:5555"]}
    assert {name for name, one in SERVICES.items() if "profiles" in one} == {"flower"}


def test_every_service_is_checked_and_restarted():
    assert set(SERVICES) == {"web", "worker", "flower", "redis", "postgres"}
    for service in SERVICES.values():
        assert service["healthcheck"]["test"][0] == "CMD"
        assert service["restart"] == "unless-stopped"
        assert set(service.get("depends_on", ())) <= set(SERVICES)


def test_workers_scale_and_the_data_is_in_named_volumes():
    assert not {"container_name", "ports"} & set(SERVICES["worker"])
    assert SERVICES["worker"]["volumes"] == ["./places:/places:ro"]
    written = (mount for service in SERVICES.values() for mount in service.get("volumes", ()) if ":ro" not in mount)
    mounts = dict(mount.split(":") for mount in written)
    assert set(mounts) == set(COMPOSE["volumes"])
    assert mounts["web"] == SERVICES["web"]["environment"]["TOAWEB_DATA_DIR"]


def test_the_env_file_can_name_a_database_and_a_folder_of_places():
    own = {"POSTGRES_PASSWORD": "chosen", "TOAWEB_DATABASE_URL": "postgresql://db/x", "TOAWEB_PLACES_DIR": "/srv/maps"}
    for name in ("web", "worker"):
        service = read_compose(own)["services"][name]
        assert service["environment"]["TOAWEB_DATABASE_URL"] == "postgresql://db/x"
        assert f"/srv/maps:{service['environment']['TOAWEB_PLACES_DIR']}:ro" in service["volumes"]


@pytest.mark.parametrize(
    ("address", "any_name", "shown"),
    [("", False, "127.0.0.1:8000"), ("[::1]:81", False, "[::1]:81"), ("0.0.0.0:82", True, "127.0.0.1:82")],
)
def test_the_host_check_and_the_banner_follow_the_published_port(api, settings, address, any_name, shown):
    web = read_compose({"POSTGRES_PASSWORD": "chosen", "WEB_ADDRESS": address})["services"]["web"]
    settings.TOAWEB_PUBLISHED_ADDRESS = web["environment"]["TOAWEB_PUBLISHED_ADDRESS"]
    host, port = listening.published("0.0.0.0", 8000)
    listening.allow_host(host)
    assert (api.get("/api/v1/presets/", HTTP_HOST="planning-pc").status_code == 200) == any_name
    assert listening.addresses(host, port) == [f"http://{shown}/"]


def test_the_image_runs_the_webs_command_as_an_ordinary_user():
    last = dict(image_steps())
    assert last["USER"] == "toaweb"
    assert json.loads(last["CMD"]) == SERVICES["web"]["command"]


def test_the_build_sees_what_the_wheel_needs_and_nothing_else():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {"pyproject.toml", "requirements.txt", project["project"]["readme"]}
    wheel = project["tool"]["hatch"]["build"]["targets"]["wheel"]
    needed |= {*wheel["packages"], *wheel["force-include"]}
    rules = [line for line in (ROOT / ".dockerignore").read_text().splitlines() if not line.startswith("#")]
    assert rules[0] == "*"
    assert {rule[1:] for rule in rules if rule.startswith("!")} == needed


def test_the_step_that_compiles_the_kernels_runs_and_leaves_no_secret(tmp_path):
    code = re.fullmatch('python -c "(.*)"', dict(image_steps())["RUN"])[1]
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, env=environment(tmp_path), check=True)
    assert not list(tmp_path.iterdir())


def test_every_variable_has_one_row_in_the_docs():
    source = "".join(path.read_text() for path in (ROOT / "toaweb/settings").glob("*.py"))
    rows = [line for page in (ROOT / "docs").glob("*.md") for line in page.read_text("utf-8").splitlines()]
    listed = [name for row in rows for name in re.findall(r"\| `(TOAWEB_\w+)` (?=\|)", row)]
    assert sorted(listed) == sorted(set(re.findall(r'\("(TOAWEB_[A-Z_]+)"', source)))
