# The built-in model's last steps. The plain model cuts and tags the text from which it learns names and years.

PLAIN_MODEL := $(MODEL_SOURCES)/plain.duanci
NAMES_TEXT := $(MODEL_SOURCES)/names

.PHONY: builtin-model

model: builtin-model
builtin-model: plain-model
	$(MODEL_PYTHON) -m scripts.model.names_text $(MODEL_SOURCES) $(NAMES_TEXT) $(DATA) $(COMMAND) $(PLAIN_MODEL)
	$(COMMAND) train --task segment --method ngram --from $(PLAIN_MODEL) --epochs 1 --dropout 0 \
		--out $(NAMES_TEXT)/segmenter.duanci $(NAMES_TEXT)/years.txt
	$(COMMAND) train --task tag --method ngram --epochs 5 --lexicon $(NAMES_TEXT)/tagged-words.txt --lexicon-cutoff 1 \
		--out $(NAMES_TEXT)/tagger.duanci $(NAMES_TEXT)/tagged.txt
	$(COMMAND) pack --segmenter $(NAMES_TEXT)/segmenter.duanci --tagger $(NAMES_TEXT)/tagger.duanci --out $(NAMES_TEXT)/words.duanci
	$(COMMAND) train-entities --model $(NAMES_TEXT)/words.duanci --out models/builtin.duanci $(NAMES_TEXT)/entities.jsonl
