PYTHON ?= python3
BIN := .venv/bin
TYPES := semibarriere barriere_complete manovrate_a_distanza pai_pl tv

# An environment points at the folder it was made in. The stamp is named after that folder,
# so a copied checkout gets a new one and never proves the original's models.
READY := .venv/ready-$(firstword $(shell pwd -P | cksum))

.PHONY: prove recheck baseline evidence test test-slow test-large test-browser lint diagrams report bench clean

prove: $(READY)
	$(BIN)/interlocking prove --baseline proofs/baseline.json $(OPTIONS)

# After `make prove OPTIONS='--certificates build/certificates'`.
recheck: $(READY)
	$(BIN)/interlocking recheck build/certificates --built-in

baseline: $(READY)
	$(BIN)/interlocking prove --baseline proofs/baseline.json --update-baseline

# The evidence that comes with the built-in models and the starting logics. Stale evidence only costs time.
evidence: $(READY)
	rm -rf proofs/evidence build/starting && mkdir -p proofs/evidence build/starting
	for type in $(TYPES); do for logic in logic relays; do \
		$(BIN)/interlocking init $$type build/starting/$$type-$$logic.toml --$$logic --set nome=$$type-$$logic; done; done
	$(BIN)/interlocking prove build/starting --cache-dir proofs/evidence
	$(BIN)/interlocking prove --cache-dir proofs/evidence
	$(BIN)/interlocking faults $(TYPES) --cache-dir proofs/evidence

test: $(READY)
	$(BIN)/pytest -q -n auto -m 'not slow and not large'

test-slow: $(READY)
	$(BIN)/pytest -q -n auto -m 'slow and not large'

test-large: $(READY)
	$(BIN)/pytest -q -n auto -m large

test-browser: $(READY)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev,browser]'
	$(BIN)/pytest -q tests/browser/browse_dossier.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict interlocking models proofs

diagrams: $(READY)
	rm -rf $(addprefix diagrams/,$(TYPES))
	$(BIN)/interlocking diagram $(TYPES) --out diagrams --index

report: $(READY)
	$(BIN)/interlocking report --out build/dossier.html

bench: $(READY)
	$(BIN)/python benchmarks/peers.py untimed timed scaling bug options
	$(BIN)/python benchmarks/peers.py whole --runs 1
	$(BIN)/python benchmarks/aims.py
	$(BIN)/python benchmarks/budgets.py
	$(BIN)/python benchmarks/programs.py
	$(BIN)/python benchmarks/relays.py
	$(BIN)/python benchmarks/detectors.py
	$(BIN)/python benchmarks/sheet_strength.py
	$(BIN)/python benchmarks/adoption.py
	$(BIN)/python benchmarks/network.py 400
	$(BIN)/python benchmarks/network.py
	$(BIN)/python benchmarks/dossier_size.py

clean:
	rm -rf .venv .interlocking_cache build dist *.egg-info

$(READY): pyproject.toml
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
