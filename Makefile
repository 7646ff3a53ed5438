PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# Compiling every installed module takes minutes; Python compiles and keeps the few it imports.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: lab test notebooks

lab: $(VENV)/.lab
	$(BIN)/solnb lab notebooks $(ARGS)

test: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses=2 --dist=loadfile --durations=12 $(ARGS)

# Store fresh outputs in the notebooks, after a change that is meant to alter them.
notebooks: $(VENV)/.test
	PATH="$(abspath $(BIN)):$$PATH" python tools/refresh_notebooks.py notebooks/*.ipynb

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "solnb needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.lab $(VENV)/.test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[$(subst .,,$(@F))]'
	touch $@
