PYTHON ?= python3
BIN := .venv/bin
CATALOGUES := -i .venv/kg.pot -D kg -d kg/core/locale --width 100

.PHONY: serve test test-peers lint bench translations

serve: .venv/installed
	$(BIN)/kg serve $(ARGS)

test: .venv/installed
	$(BIN)/pytest -q -n auto --dist loadfile -m 'not peers' $(ARGS)

test-peers: .venv/peers
	$(BIN)/pytest -q -m peers $(ARGS)

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/peers
	$(BIN)/python -m benchmarks $(ARGS)

# Brings every catalogue in step with the code. NEW=de also starts one for German.
translations: .venv/installed
	$(BIN)/pybabel -q extract -F pyproject.toml --no-location --sort-by-file -c Translators: \
		--project rameau-kg -o .venv/kg.pot .
	$(if $(NEW),$(BIN)/pybabel -q init $(CATALOGUES) -l $(NEW))
	$(BIN)/pybabel -q update $(CATALOGUES) --no-fuzzy-matching --ignore-obsolete \
		--ignore-pot-creation-date

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@

.venv/peers: .venv/installed
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev,peers]'
	touch $@
