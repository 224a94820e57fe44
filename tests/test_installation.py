"""The package, installed away from the checkout, serves the sample and speaks French."""

import json
import os
import subprocess
import sys
import urllib.parse
import urllib.request
from pathlib import Path

import pytest

pytestmark = pytest.mark.peers

CHECKOUT = Path(__file__).parents[1]


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, CHECKOUT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (CHECKOUT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{CHECKOUT.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_installed_package_serves_the_sample(tmp_path, source):
    requirement = source(tmp_path / "dist")
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "venv"], check=True)
    programs = tmp_path / "venv" / "bin"
    subprocess.run([programs / "pip", "install", "--quiet", requirement], check=True)
    environment = {name: value for name, value in os.environ.items() if name[:3] != "KG_"}
    command = [programs / "kg", "udc", "parse", "--file", "absent.txt", "--lang", "fr"]
    refusal = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "absent.txt : aucun fichier" in refusal.stderr
    command = [programs / "kg", "serve", "--port", "0"]
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            url = next(line for line in server.stdout if line.startswith("Serving on")).split()[2]

            def get(path, **parameters):
                address = f"{url}{path}?{urllib.parse.urlencode(parameters)}"
                with urllib.request.urlopen(address, timeout=120) as response:
                    return response.read().decode()

            assert json.loads(get("sparql", query="ASK { ?c kg:inferredCode ?code }"))["boolean"]
            assert json.loads(get("api/search", q="jazz"))["results"][0]["label"] == "Jazz"
            assert json.loads(get("api/validation"))["counts"]["violation"] > 0
            assert "390" in get("api/code", heading="Art baoulé")
            assert "Rechercher" in get("", lang="fr")
        finally:
            server.terminate()
