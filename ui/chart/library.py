"""Serves plotly.js from the plotly package, so that the chart needs no internet."""

from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse
from starlette.routing import Route

FILE_NAME = f"plotly-{version('plotly')}.min.js"


def _script(_: Request) -> FileResponse:
    package = find_spec("plotly")  # importing it would take half a second
    assert package and package.origin
    file = Path(package.origin).parent / "package_data" / "plotly.min.js"
    # The type is given because Windows' registry may call scripts plain text.
    return FileResponse(
        file, headers={"Cache-Control": "max-age=31536000, immutable"}, media_type="text/javascript"
    )


ROUTE = Route(f"/{{base:path}}{FILE_NAME}", _script)  # under any base path
