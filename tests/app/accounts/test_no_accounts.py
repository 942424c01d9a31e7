"""These requests go straight to the app in this process, whatever their headers say."""

import pytest

from app.accounts import local
from tests.app.page_text import words
from tests.app.visitors import PASSWORD, add, is_in, log, sign_in, visitor
from turnout.errors import InputError


@pytest.fixture
def database_url():
    return None


@pytest.mark.parametrize("host", ["localhost:8000", "127.0.0.1", "[::1]:8000"])
def test_it_answers_under_this_machines_names(client, host):
    assert client.get("/imports/new", headers={"host": host}).status_code == 200


@pytest.mark.parametrize("host", ["other.example", "localhost.example:8000", "[", ""])
def test_it_answers_under_no_other_name(client, host):
    assert client.get("/imports/new", headers={"host": host}).status_code == 403


@pytest.mark.parametrize(
    "header", ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via"]
)
def test_it_answers_through_no_proxy(client, header):
    assert client.get("/imports/new", headers={header: "127.0.0.1"}).status_code == 403


def test_another_machine_is_told_how_to_add_an_account(app):
    response = visitor(app, "192.0.2.7").get("/")
    assert response.status_code == 403
    assert "turnout users add NAME --role admin" in words(response)


def test_a_wrong_token_is_refused_even_here(client):
    assert client.get("/api/v1/me", headers={"authorization": "Bearer x"}).status_code == 401


def test_the_server_listens_elsewhere_only_with_an_account(store):
    local.check_address(store, "::1")
    with pytest.raises(InputError, match="listens only on this machine"):
        local.check_address(store, "192.0.2.7")
    add(store, "admin")
    local.check_address(store, "192.0.2.7")


def test_the_first_account_is_an_admins_and_ends_the_open_door(client, store):
    form = {"name": "chief", "password": PASSWORD, "again": PASSWORD}
    assert client.post("/admin/users", data=form | {"role": "viewer"}).status_code == 422
    assert is_in(client)
    client.post("/admin/users", data=form | {"role": "admin"})
    assert not is_in(client)
    sign_in(client, "chief")
    assert is_in(client)
    assert log(store) == [("(local)", "user.add", "user chief, as admin")]
