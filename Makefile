PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint requirements.txt
EXTRAS := --editable '.[test,notebook,china,flower]'

# The tests start dozens of processes, and each would compile every library anew.
unexport PYTHONDONTWRITEBYTECODE
# Idle BLAS threads spin, and take the cores from the other processes.
test quick: export OPENBLAS_NUM_THREADS = 1

.PHONY: run test quick lint kernels benchmark messages types pins

# Options go in ARGS: make run ARGS="--host 0.0.0.0 --port 8080"
run: .venv/runtime.stamp
	$(BIN)/python manage.py serve $(ARGS)

test: .venv/test.stamp
	$(MAKE) --no-print-directory --jobs 2 lint kernels
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

# Leaves out the linters, and the tests that start browsers, servers or commands, run studies or lay out documents.
QUICK := tests/locator tests/errormaps tests/frontend tests/released \
	--ignore tests/locator/studies --ignore tests/locator/audit --ignore tests/errormaps/formats/writers \
	--ignore-glob '*/test_studies.py' --ignore-glob '*/test_audits.py' \
	--ignore-glob '*/test_documents.py' --ignore-glob '*/test_libraries.py'

quick: kernels
	$(BIN)/pytest --numprocesses 2 --dist loadfile $(QUICK) $(ARGS)

# Once, and not in each of the processes that start together.
kernels: .venv/test.stamp
	$(BIN)/python -c 'from locator.computing import tiles; from locator.strokes import locating; tiles.warm_up(); locating.warm_up()'

lint: .venv/test.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy
	sh scripts/lint_browser_app.sh

benchmark: .venv/test.stamp
	$(BIN)/python -m benchmarks $(ARGS)

# Needs GNU gettext. One folder only: make messages ARGS=frontend
messages: | $(BIN)/python
	$(BIN)/python manage.py updatemessages $(ARGS)

# Needs npm. Run it after changing a serializer or a route.
types: | $(BIN)/python
	types=$$(sh scripts/api_types.sh) && printf '%s\n' "$$types" > frontend/types/schema.d.ts

pins:
	uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-annotate \
		--custom-compile-command "make pins" pyproject.toml -o requirements.txt

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "toaweb needs Python 3.11 or later: set PYTHON=")'
	$(PYTHON) -m venv .venv

.venv/runtime.stamp: pyproject.toml requirements.txt | $(BIN)/python
	@echo "Installing toaweb into .venv (the first time takes a minute or two)"
	$(PIP) --editable '.[china]'
	touch $@

# uv is ten times as fast as pip, but knows nothing of a mirror that pip is set to use.
.venv/test.stamp: pyproject.toml requirements.txt | $(BIN)/python
	$(PIP) uv && $(BIN)/uv pip install --quiet --python $(BIN)/python --constraint requirements.txt $(EXTRAS) \
		|| $(PIP) --no-compile $(EXTRAS)
	touch $@ .venv/runtime.stamp
