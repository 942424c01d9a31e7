"""The tables of all features together, for Alembic to compare with a database."""

# Importing a table adds it to the schema.
# ruff: noqa: F401
import app.accounts.store.tables
import app.adoption.store.tables
import app.jobs.store.tables
import app.live.store.tables
import app.log.store.tables
import app.networks.store.tables
import app.playbooks.store.tables
import app.reports.store.tables
import app.shared.store.audit
import app.shared.store.idempotency
import app.solves.store.tables
import app.storage.store.tables
from app.shared.store.tables import Row

SCHEMA = Row.metadata
