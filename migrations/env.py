"""Alembic's entry point. `app.store.migrate` gives it the connection."""

from alembic import context

# These add their tables.
from app.store import access_tables, idempotency, live_tables, playbook_tables  # noqa: F401
from app.store.tables import Row

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=Row.metadata,
    # SQLite alters a table by copying it.
    render_as_batch=True,
)
with context.begin_transaction():
    context.run_migrations()
