"""Accounts in Chromium, from a first run to signing out."""

import pytest
from playwright.sync_api import expect

from tests.app.visitors import PASSWORD
from tests.browser.test_desk import press


def add_user(page, name):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_label("The same again").fill(PASSWORD)
    press(page, "Add")


def sign_in(page, name, password=PASSWORD):
    expect(page.locator("h1")).to_have_text("Sign in")
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    press(page, "Sign in")


@pytest.mark.parametrize("examples", [False])
def test_from_the_first_account_to_signing_in_and_out(page):
    page.goto("/")
    page.get_by_role("link", name="Add one").click()
    add_user(page, "chief")
    sign_in(page, "chief", "a wrong password")
    expect(page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
    sign_in(page, "chief")
    expect(page.locator("h1")).to_have_text("Access")
    add_user(page, "desk")
    expect(page.get_by_role("row", name="desk")).to_contain_text("Dispatcher")
    assert page.evaluate("document.cookie") == ""

    page.get_by_role("link", name="API tokens").click()
    page.get_by_label("Acts as").select_option("desk")
    press(page, "Create")
    expect(page.locator("#secret")).to_contain_text("turnout_")
    page.reload()
    expect(page.get_by_role("button", name="Revoke")).to_have_count(1)
    expect(page.locator("#secret")).to_have_count(0)

    press(page, "Sign out")
    expect(page.locator("h1")).to_have_text("Sign in")
    page.go_back()
    expect(page.locator("h1")).to_have_text("Sign in")

    page.goto("/")
    sign_in(page, "desk")
    expect(page.locator(".account")).to_contain_text("desk dispatcher")
    expect(page.get_by_role("link", name="Access")).to_have_count(0)
    expect(page.get_by_role("link", name="Add a network")).to_have_count(0)
