# Rerunning the papers' experiments.

.PHONY: reproduce

reproduce: setup
	cargo build --release --features ilp
	python3 -m scripts.reproduce --data $(DATA) $(PAGES)
