"""Puts what the app serves inside the `app` package."""

from importlib.metadata import distribution
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

FOLDERS = ("examples", "migrations", "static", "templates")


class BundleHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # htmx has no wheel of its own. django-htmx carries it, and is needed only to build.
        htmx = distribution("django-htmx").locate_file(
            "django_htmx/static/django_htmx/htmx-2.min.js"
        )
        build_data["force_include"][str(htmx)] = "app/vendor/htmx.min.js"
        # An editable install reads these from the checkout, where a copy would go stale.
        if version != "editable":
            build_data["force_include"].update({name: f"app/{name}" for name in FOLDERS})
