"""The retention."""

import datetime as dt

from sqlalchemy.orm import Mapped, mapped_column

from app.shared.store.tables import Row


class RetentionRow(Row):
    """There is one while the retention is on, and otherwise none."""

    __tablename__ = "retention"

    id: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    days: Mapped[int]
    set_by: Mapped[str]
    applied_on: Mapped[dt.date | None]
