PYTHON ?= python3
BIN := .venv/bin
TYPES := semibarriere barriere_complete manovrate_a_distanza pai_pl tv

# An environment points at the folder it was made in. The stamp is named after that folder,
# so a copied checkout gets a new one and never proves the original's models.
READY := .venv/ready-$(firstword $(shell pwd -P | cksum))

.PHONY: prove recheck baseline test test-slow lint diagrams bench clean

prove: $(READY)
	$(BIN)/interlocking prove --baseline proofs/baseline.json

recheck: $(READY)
	$(BIN)/interlocking prove --baseline proofs/baseline.json --certificates build/certificates
	$(BIN)/interlocking recheck build/certificates --built-in

baseline: $(READY)
	$(BIN)/interlocking prove --baseline proofs/baseline.json --update-baseline

test: $(READY)
	$(BIN)/pytest -q -n auto -m 'not slow'

test-slow: $(READY)
	$(BIN)/pytest -q -n auto -m slow

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict interlocking models proofs

diagrams: $(READY)
	rm -rf $(addprefix diagrams/,$(TYPES))
	$(BIN)/interlocking diagram $(TYPES) --out diagrams

bench: $(READY)
	$(BIN)/python benchmarks/peers.py
	$(BIN)/python benchmarks/budgets.py
	$(BIN)/python benchmarks/adoption.py

clean:
	rm -rf .venv build dist *.egg-info

$(READY): pyproject.toml
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
