"""The pages for people. They are not part of the API, so OpenAPI does not list them."""

from fastapi import APIRouter

from kg.web.pages import assets, browsing, changes, findings, query, workbench

router = APIRouter(include_in_schema=False)
for module in (assets, browsing, changes, findings, query, workbench):
    router.include_router(module.router)
