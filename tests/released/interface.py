"""Describes the interface that programs rely on, one promise a line.

When a version is released, keep its description beside the others:

    python -m tests.released.interface > tests/released/VERSION.txt
"""

import csv
import dataclasses
import inspect
import io
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import typer.main
from fastapi.testclient import TestClient

import kg
from kg.cli.main import app

HERE = Path(__file__).parent

# Run in this order, in a folder that holds copies of the files below.
COMMANDS = [
    "load concepts.ttl catalogue.xml --format json",
    "infer --all --format json",
    "infer --all --format csv",
    "code Jazz --format json",
    "code Jazz --format csv",
    "evaluate --format json",
    "evaluate --format csv",
    "validate --format json",
    "validate --format csv",
    "query --list --format json",
    "export --format csv",
    "export --inferred --format csv",
    "diff catalogue.xml concepts.ttl --format json",
    "diff catalogue.xml concepts.ttl --format csv",
    "reform catalogue.xml --dry-run",
    "reform catalogue.xml --dry-run --unused -",
    "udc parse '94(44)' --format json",
    "udc sort '94(44)' --format json",
    "udc build --class 94 --format json",
    "dewey analyse 709.81 --format json",
    "dewey build 700 --area 81 --aspect museums --aspect period=1920 --format json",
    "rvm check '650 #6 $aAmour$xArt' --format json",
    "rvm build Amour --medium art --format json",
]
FILES = ("concepts.ttl", "catalogue.xml")
# These routes are not in the OpenAPI description.
PAGES = [
    *("/", "/search", "/index", "/report", "/query", "/workbench", "/workbench/code"),
    *("/workbench/udc", "/workbench/dewey", "/workbench/rvm", "/workbench/reform"),
    *("/openapi.json", "/sparql/", "/reconcile/", "/domain/780", "/def/code"),
]


def python_names():
    for name in kg.__all__:
        value = getattr(kg, name)
        yield f"python {name}"
        if not inspect.isclass(value):
            yield from parameters(name, value)
            continue
        yield from (f"python {name} is a {base.__name__}" for base in value.__mro__[1:-1])
        if dataclasses.is_dataclass(value):
            yield from (f"python {name}.{field.name}" for field in dataclasses.fields(value))
        for member, found in inspect.getmembers(value):
            if member == "__init__" or not member.startswith("_"):
                yield f"python {name}.{member}"
                if inspect.isfunction(found):
                    yield from parameters(f"{name}.{member}", found)


def parameters(name, function):
    """A new parameter is harmless if it has a default, so the required ones make one line."""
    required = []
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD):
            yield f"python {name} takes {parameter.name} at position {position}"
        if parameter.kind is not parameter.POSITIONAL_ONLY:
            yield f"python {name} takes {parameter.name} by name"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        elif not callable(parameter.default):
            yield f"python {name} has {parameter.name}={parameter.default!r} by default"
    yield f"python {name} requires ({', '.join(required)})"


def flags(command=None, name="kg"):
    command = command or typer.main.get_command(app)
    yield f"command {name}"
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    for each in command.params:
        spellings = [*each.opts, *each.secondary_opts]
        for flag in [f"argument {arguments.index(each)}"] if each in arguments else spellings:
            yield f"command {name} {flag} (default: {each.default})"
            for choice in getattr(each.type, "choices", ()):
                yield f"command {name} {flag} takes {choice}"
            if each.envvar:
                yield f"command {name} {flag} reads {each.envvar}"
    yield f"command {name} requires {sum(each.required for each in command.params)} values"
    for word, child in getattr(command, "commands", {}).items():
        yield from flags(child, f"{name} {word}")


def routes():
    with kg.open_sample() as snapshot:
        client = TestClient(kg.create_app(snapshot))
        yield from (f"route GET {page}" for page in PAGES if client.get(page).is_success)
        description = client.get("/openapi.json").json()
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            route = f"route {method.upper()} {path}"
            given = operation.get("parameters", [])
            required = sorted(each["name"] for each in given if each.get("required"))
            yield f"{route} requires ({', '.join(required)})"
            for each in given:
                yield f"{route} takes {each['name']} (default: {each['schema'].get('default')})"
            bodies = {"reads": operation.get("requestBody"), "gives": operation["responses"]["200"]}
            for verb, body in bodies.items():
                for media_type, content in (body or {}).get("content", {}).items():
                    yield f"{route} {verb} {media_type}"
                    keys = schema_keys(content.get("schema", {}), description["components"])
                    yield from (f"{route} {verb} {key}" for key in keys)


def schema_keys(schema, components, path=""):
    if "$ref" in schema:
        schema = components["schemas"][schema["$ref"].rpartition("/")[2]]
    for name, inner in schema.get("properties", {}).items():
        yield f"{path}.{name}"
        yield from schema_keys(inner, components, f"{path}.{name}")
    for inner in (
        schema.get("items"),
        schema.get("additionalProperties"),
        *schema.get("anyOf", ()),
    ):
        if isinstance(inner, dict):
            yield from schema_keys(inner, components, path)


def outputs():
    with tempfile.TemporaryDirectory() as folder:
        for name in FILES:
            Path(folder, name).write_bytes((HERE / name).read_bytes())
        for line in COMMANDS:
            command = [sys.executable, "-m", "kg", *shlex.split(line)]
            run = subprocess.run(command, cwd=folder, env={}, capture_output=True)
            yield f"output of kg {line}: status {run.returncode}"
            text = run.stdout.decode("utf-8-sig")
            if line.endswith("json"):
                yield from (f"output of kg {line}: {key}" for key in json_keys(json.loads(text)))
            else:
                header = next(csv.reader(io.StringIO(text), delimiter=";"))
                yield from (f"output of kg {line}: column {n} is {c}" for n, c in enumerate(header))


def json_keys(value, path=""):
    if isinstance(value, list):
        for item in value:
            yield from json_keys(item, path)
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from json_keys(inner, f"{path}.{key}")


PARTS = {"python": python_names, "command": flags, "route": routes, "output": outputs}

if __name__ == "__main__":
    print(*sorted({line for describe in PARTS.values() for line in describe()}), sep="\n")
