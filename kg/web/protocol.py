"""Reading a request of the SPARQL 1.1 protocol into a job, and waiting for a worker to do it."""

import asyncio
from email.message import Message
from functools import lru_cache
from http import HTTPStatus
from urllib.parse import parse_qs

from fastapi import Request
from starlette.requests import ClientDisconnect

from kg.core.translation import _
from kg.services.sparql.formats import format_named, formats_for
from kg.services.sparql.query import Query, QueryError, update_refusal
from kg.services.sparql.worker import Answer, Job, Offer
from kg.web.context import served_for
from kg.web.negotiation import negotiate

FORM = "application/x-www-form-urlencoded"
DIRECT = "application/sparql-query"

Parameters = dict[str, list[str]]


async def read_parameters(request: Request) -> Parameters:
    """The parameters of the URL and of the body. A query that is the whole body is `query`."""
    try:
        parameters = _form(request.scope["query_string"])
        if request.method == "POST":
            for name, values in (await _body_parameters(request)).items():
                parameters.setdefault(name, []).extend(values)
    except UnicodeDecodeError:
        raise QueryError(_("The request is not in UTF-8.")) from None
    if "update" in parameters:
        raise update_refusal()
    return parameters


def read_job(parameters: Parameters, accept: str | None) -> Job:
    texts = parameters.get("query", [])
    if len(texts) != 1:
        message = _("A request holds one query, and this one holds {count}.", count=len(texts))
        raise QueryError(message)
    query = Query(
        texts[0].removeprefix("\ufeff"),
        # An HTML form also sends the fields that were left empty.
        tuple(filter(None, parameters.get("default-graph-uri", ()))),
        tuple(filter(None, parameters.get("named-graph-uri", ()))),
    )
    names = parameters.get("format", [])
    return Job(query, _offer(names, accept, graph=False), _offer(names, accept, graph=True))


async def answer_while_client_waits(request: Request, job: Job) -> Answer:
    """The answer to a job. If the client leaves first, the query is stopped."""
    answering = asyncio.create_task(served_for(request).workers.answer(job))
    leaving = asyncio.create_task(_departure(request))
    try:
        await asyncio.wait((answering, leaving), return_when=asyncio.FIRST_COMPLETED)
        if not answering.done():
            raise ClientDisconnect
        return answering.result()
    finally:
        answering.cancel()
        leaving.cancel()


async def _departure(request: Request) -> None:
    while (await request.receive())["type"] != "http.disconnect":
        pass


def _offer(names: list[str], accept: str | None, *, graph: bool) -> Offer | None:
    """The format named by the `format` parameter, which a link can carry, or else by Accept."""
    for name in names:
        if format := format_named(name, graph=graph):
            return Offer(format.syntax, format)
    return _negotiated(accept, graph)


@lru_cache(maxsize=64)
def _negotiated(accept: str | None, graph: bool) -> Offer | None:
    formats = formats_for(graph=graph)
    standard = [Offer(each.syntax, each) for each in formats]
    aliases = [Offer(alias, each) for each in formats for alias in each.aliases]
    offers = standard + aliases  # In this order, a standard media type wins a tie with an alias.
    chosen = negotiate(accept, [offer.media_type for offer in offers])
    return next((offer for offer in offers if offer.media_type == chosen), None)


async def _body_parameters(request: Request) -> Parameters:
    header = Message()
    header["content-type"] = request.headers.get("content-type", "")
    media_type = header.get_content_type()
    if media_type == "application/sparql-update":
        raise update_refusal()
    if media_type not in (FORM, DIRECT):
        message = _("Post a query as {direct} or {form}.", direct=DIRECT, form=FORM)
        raise QueryError(message, HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
    if media_type == FORM:
        return _form(await request.body())
    if header.get_content_charset("utf-8") not in ("utf-8", "utf8", "us-ascii"):
        raise QueryError(_("Post the query in UTF-8."), HTTPStatus.UNSUPPORTED_MEDIA_TYPE)
    return {"query": [(await request.body()).decode()]}


def _form(data: bytes) -> Parameters:
    return parse_qs(data.decode(), keep_blank_values=True, errors="strict")
