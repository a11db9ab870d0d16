"""Finding names with LAC, which here draws its own spans over our words."""

import itertools
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from .cut_teacher import folds
from .tag_teacher import BATCH, LABELS, Teacher

# A start and an end in characters, and a type.
Span = tuple[int, int, str]
TYPES = {"nr": "PER", "ns": "LOC", "nt": "ORG"}


class EntityTeacher(Teacher):
    def inputs(self, words: list[str]) -> list[str]:
        """It does best when a word that it knows is one input, and any other is spelled out."""
        folded = (word.translate(folds()) for word in words)
        return [piece for word in folded for piece in ([word] if word in self.numbers else word)]

    def spans(self, sentences: Sequence[list[str]]) -> list[list[Span]]:
        inputs = [self.inputs(words) for words in sentences]
        by_length = defaultdict(list)
        for number, pieces in enumerate(inputs):
            by_length[len(pieces)].append(number)
        found: list[list[Span]] = [[] for _ in sentences]
        for numbers in by_length.values():
            for start in range(0, len(numbers), BATCH):
                batch = numbers[start : start + BATCH]
                for number, labels in zip(batch, self.labels([inputs[n] for n in batch]), strict=True):
                    found[number] = self.spans_of(inputs[number], labels)
        return found

    def labels(self, inputs: list[list[str]]) -> list[list[int]]:
        """Viterbi over all labels, for inputs of one length."""
        unknown = self.numbers["OOV"]
        scores = self.label_scores([[self.numbers.get(piece, unknown) for piece in own] for own in inputs])
        crf = self.weights("crfw", LABELS + 2, LABELS)
        bests = [scores[0] + crf[0]]
        for step in scores[1:]:
            bests.append((bests[-1].T[:, :, None] + crf[2:, None, :]).max(axis=0) + step)
        path = [(bests.pop() + crf[1]).argmax(axis=1)]
        for best in reversed(bests):
            path.append((best + crf[2:].T[path[-1]]).argmax(axis=1))
        labels: list[list[int]] = np.stack(path[::-1]).T.tolist()
        return labels

    def spans_of(self, pieces: list[str], labels: list[int]) -> list[Span]:
        spans: list[Span] = []
        for end, piece, label in zip(itertools.accumulate(map(len, pieces)), pieces, labels, strict=True):
            if label < LABELS - 1 and (kind := TYPES.get(self.tags[label // 2])):
                start = end - len(piece)
                if label % 2 and spans and spans[-1][1:] == (start, kind):
                    start = spans.pop()[0]
                spans.append((start, end, kind))
        return spans
