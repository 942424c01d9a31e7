"""The keys that make a repeated API request harmless."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "idempotency_keys",
        sa.Column("caller", sa.Text, primary_key=True),
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("created_id", sa.Integer),
        sa.Column("created_at", sa.DateTime(timezone=True), nullable=False, index=True),
    )
