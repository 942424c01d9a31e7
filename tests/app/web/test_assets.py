"""What the browser fetches besides pages."""

from tests.app.sqlite_only import database_url as database_url

PLOTLY = "/static/vendor/plotly.min.js"


def test_plotly_comes_compressed_and_only_once(client):
    first = client.get(PLOTLY)
    assert first.num_bytes_downloaded < len(first.content) / 2
    again = client.get(PLOTLY, headers={"if-none-match": first.headers["etag"]})
    assert (again.status_code, again.headers["cache-control"]) == (304, "max-age=86400")
