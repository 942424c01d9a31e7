"""Style sheets, scripts and the browser's libraries."""

from fastapi import Depends, FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from app import resources
from app.access.guards import public
from app.store.database import NotFoundError


def install(app: FastAPI) -> None:
    libraries = resources.libraries()

    @app.get("/static/vendor/{name}", dependencies=[Depends(public)], include_in_schema=False)
    def library(name: str) -> FileResponse:
        if name not in libraries:
            raise NotFoundError(f"There is no library {name}.")
        # Plotly is 5 MB, which the browser would otherwise fetch and compile for every page.
        return FileResponse(libraries[name], headers={"Cache-Control": "max-age=86400"})

    app.mount("/static", StaticFiles(directory=resources.folder("static")))
