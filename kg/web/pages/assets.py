"""The style sheets, the scripts and the icon."""

import hashlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from fastapi import APIRouter, HTTPException, Response

from kg.core.translation import _

router = APIRouter()

_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class Asset(NamedTuple):
    content: bytes
    media_type: str
    version: str


@cache
def assets() -> dict[str, Asset]:
    found = {}
    for path in Path(__file__).with_name("static").iterdir():
        if media_type := _MEDIA_TYPES.get(path.suffix):
            content = path.read_bytes()
            found[path.name] = Asset(content, media_type, hashlib.sha256(content).hexdigest()[:10])
    return found


@router.get("/static/{name}")
async def static_file(name: str, v: str = "") -> Response:
    """Pages put a file's version in `v`, so a browser may keep that address for good."""
    if not (asset := assets().get(name)):
        raise HTTPException(404, _("there is no such file"))
    lifetime = "public, max-age=31536000, immutable" if v == asset.version else "no-cache"
    headers = {"Cache-Control": lifetime, "X-Content-Type-Options": "nosniff"}
    return Response(asset.content, headers=headers, media_type=asset.media_type)
