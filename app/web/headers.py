"""What every answer tells the browser."""

from starlette.datastructures import MutableHeaders

# Plotly sets inline styles; nothing else inline is allowed.
CONTENT_POLICY = (
    "default-src 'self'; img-src 'self' data: blob:; script-src 'self'; "
    "style-src 'self' 'unsafe-inline'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)


def protect(headers: MutableHeaders, path: str) -> None:
    headers["Content-Security-Policy"] = CONTENT_POLICY
    headers["X-Content-Type-Options"] = "nosniff"
    headers["Referrer-Policy"] = "same-origin"
    # A page kept for the Back button would outlast signing out, and a search that has moved on.
    headers.setdefault("Cache-Control", "no-cache" if path.startswith("/static/") else "no-store")
