"""What the browser fetches besides pages."""

from tests.app.sqlite_only import database_url as database_url

PLOTLY = "/static/vendor/plotly.min.js"


def test_plotly_comes_compressed_and_only_once(client):
    first = client.get(PLOTLY)
    assert first.num_bytes_downloaded < len(first.content) / 2
    again = client.get(PLOTLY, headers={"if-none-match": first.headers["etag"]})
    assert (again.status_code, again.headers["cache-control"]) == (304, "max-age=86400")


def test_the_style_sheets_come_as_one_file_and_only_once(client):
    first = client.get("/static/site.css")
    assert first.text.startswith(client.get("/static/css/base.css").text)
    assert first.text.endswith(client.get("/static/css/print.css").text)
    again = client.get("/static/site.css", headers={"if-none-match": first.headers["etag"]})
    assert (again.status_code, again.content) == (304, b"")
