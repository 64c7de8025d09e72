# Every target sets up what it needs. See docs/development.md.

PYTHON ?= python3 python3.13 python3.12 python3.11 python3.14
DEMO_HOME ?= .demo

BIN := .venv/bin
FIND_PYTHON := sh tools/find-python $(PYTHON)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
# On every core, as pip would not. Like pip, it passes over a file that does not compile.
COMPILE := $(BIN)/python -m compileall -qq -j 0 labcal .venv/lib || true
CATALOGUES := $(patsubst %.po,%.mo,$(wildcard labcal/locale/*/LC_MESSAGES/django.po))
# Not $(abspath), which would split a name at its spaces.
DEMO := LABCAL_HOME="$(if $(filter /%,$(firstword $(DEMO_HOME))),,$(CURDIR)/)$(DEMO_HOME)" $(BIN)/labcal

# Neither the demonstration nor a test may ever reach a real laboratory's database or workers.
unexport LABCAL_DATABASE_URL LABCAL_BROKER_URL
# Tests start many processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: setup run test lint bench messages constraints system-run system-test
.NOTPARALLEL:
.DELETE_ON_ERROR:

setup: system-run .venv/installed $(CATALOGUES)

run: setup
	$(DEMO) demo --if-empty
	$(DEMO) serve $(if $(PORT),--port $(PORT))

# One process more than two cores, as tests of servers and browsers spend much of their time waiting.
# tests/conftest.py sets the order of the files.
test: system-test lint $(CATALOGUES)
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

lint: system-run .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: setup .venv/installed-bench
	@set -e; for file in $$(grep -l '^if __name__ == "__main__":' tests/benchmarks/*.py); do \
		module=tests.benchmarks.$$(basename $$file .py); \
		echo "== $$module"; \
		$(BIN)/python -m $$module; \
	done

messages: setup
	$(BIN)/python -m tools.translations update

# Installs without the old pins, which a changed requirement may contradict. pip keeps whatever still fits.
constraints: system-run | $(BIN)/pip
	$(INSTALL) --editable '.[test,bench]'
	$(BIN)/python -m pip list --format freeze --exclude-editable --exclude pip --exclude setuptools > .venv/pins
	{ echo '# Written by `make constraints`.'; cat .venv/pins; } > constraints.txt

system-run system-test: system-%:
	@python=$$($(FIND_PYTHON) $(wildcard $(BIN)/python)) && "$$python" -m tools.system_packages $*

$(BIN)/pip:
	python=$$($(FIND_PYTHON)) && "$$python" -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --constraint constraints.txt --editable .
	$(COMPILE)
	@touch $@

.venv/installed-test .venv/installed-bench: .venv/installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --constraint constraints.txt --editable '.[$*]'
	$(COMPILE)
	@touch $@ .venv/installed

%.mo: %.po | .venv/installed
	$(BIN)/python -m tools.catalogues
