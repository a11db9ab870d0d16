# Training the models that ship.

MODEL_SOURCES := target/model-sources
MODEL_PYTHON := $(MODEL_SOURCES)/python/bin/python
MODEL_TOOLS := $(MODEL_SOURCES)/python/installed

.PHONY: model plain-model model-tools

# For files that are included before this one, and so cannot name the variable as a prerequisite.
model-tools: $(MODEL_TOOLS)

$(MODEL_TOOLS): scripts/model/requirements.txt
	python3 -m venv $(MODEL_SOURCES)/python
	$(MODEL_PYTHON) -m pip install --quiet -r $<
	touch $@

# The steps of names.mk make the built-in model from this one.
plain-model: command $(MODEL_TOOLS)
	$(MODEL_PYTHON) -m scripts.model $(MODEL_SOURCES) $(DATA) $(COMMAND)
	$(COMMAND) train --task segment --method ngram --epochs 5 --lexicon $(MODEL_SOURCES)/names.txt \
		--out $(MODEL_SOURCES)/segmenter.duanci $(patsubst %,$(MODEL_SOURCES)/%.txt,modern listed renamed news news news)
	$(COMMAND) train --task tag --method ngram --epochs 5 --lexicon $(MODEL_SOURCES)/tagged-words.txt --lexicon-cutoff 1 \
		--out $(MODEL_SOURCES)/tagger.duanci $(MODEL_SOURCES)/tagged.txt
	$(COMMAND) pack --segmenter $(MODEL_SOURCES)/segmenter.duanci --tagger $(MODEL_SOURCES)/tagger.duanci --out $(MODEL_SOURCES)/plain.duanci

.PHONY: small-model accuracy-small

SMALL_SOURCES := $(MODEL_SOURCES)/small
SMALL_VOCABULARY := 40000

model: small-model
small-model: command $(MODEL_TOOLS)
	$(MODEL_PYTHON) -m scripts.model.small $(MODEL_SOURCES) $(DATA) $(SMALL_SOURCES)
	$(COMMAND) train --task segment --method ngram --epochs 5 --table-bits 17 --lexicon $(SMALL_SOURCES)/names.txt \
		--out $(SMALL_SOURCES)/trained.duanci $(patsubst %,$(SMALL_SOURCES)/%.txt,modern listed renamed)
	cargo run --profile unoptimised --package duanci-core --no-default-features --example shrink_vocabulary -- \
		$(SMALL_SOURCES)/trained.duanci $(SMALL_SOURCES)/words.txt $(SMALL_VOCABULARY) models/small.duanci

accuracy: accuracy-small
accuracy-small: $(UNOPTIMISED_BUILT)
	python3 -m scripts.small_accuracy $(UNOPTIMISED_COMMAND) $(DATA)
