"""What the routes of several pages ask for: the fields of a form."""

from typing import Annotated

from fastapi import Depends, Form, Request


async def _texts(request: Request) -> dict[str, str]:
    form = await request.form()
    return {name: value for name, value in form.items() if isinstance(value, str)}


Text = Annotated[str, Form()]
Texts = Annotated[dict[str, str], Depends(_texts)]
"""Every field of a form but its files."""
