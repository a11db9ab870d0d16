"""Tagging given words with LAC, the slower model that teaches ours.

It is an embedding, two layers of bidirectional GRUs and a CRF, run here in NumPy.
"""

import math
import tarfile
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .sources import LAC, fetch

Floats = NDArray[np.float32]
WIDTH = 128
# Tag n has the labels 2n, which begins a word, and 2n + 1. The last label is for no word.
LABELS = 49
BATCH = 512


class Teacher:
    def __init__(self, directory: Path) -> None:
        with tarfile.open(fetch(LAC, directory)) as tar:
            members = ((m, tar.extractfile(m)) for m in tar if "/lac_model/" in m.name)
            self.files = {Path(m.name).name: file.read() for m, file in members if file}
        self.numbers = {word: int(number) for number, word in self.table("word.dic")}
        self.numbers |= {
            wide: self.numbers[plain] for wide, plain in self.table("q2b.dic") if plain in self.numbers
        }
        self.tags = [name.removesuffix("-B") for _, name in self.table("tag.dic")[: LABELS - 1 : 2]]
        self.embedding = self.weights("word_emb", self.numbers["OOV"] + 1, WIDTH)

    def table(self, name: str) -> list[list[str]]:
        rows = (line.split("\t") for line in self.files[name].decode().split("\n"))
        return [row for row in rows if len(row) == 2]

    def weights(self, name: str, *shape: int) -> Floats:
        """Each file ends in its values."""
        return np.frombuffer(self.files[name][-4 * math.prod(shape) :], "<f4").reshape(shape).copy()

    def dense(self, number: int, inputs: Floats, width: int) -> Floats:
        flat = inputs.reshape(-1, inputs.shape[-1])
        outputs = flat @ self.weights(f"fc_{number}.w_0", flat.shape[1], width)
        outputs += self.weights(f"fc_{number}.b_0", width)
        return outputs.reshape(*inputs.shape[:-1], width)

    def gru(self, number: int, inputs: Floats) -> Floats:
        """Odd numbers read backwards. The gates are update, reset and candidate."""
        sums = self.dense(number, inputs, 3 * WIDTH)
        bias = self.weights(f"gru_{number}.b_0", 3 * WIDTH)
        to_gates, to_candidate = np.split(self.weights(f"gru_{number}.w_0", 3 * WIDTH, WIDTH), [2 * WIDTH])
        to_gates = to_gates.reshape(WIDTH, 2 * WIDTH)
        states = np.zeros((*inputs.shape[:2], WIDTH), np.float32)
        state = states[0]
        for step in range(len(inputs))[:: -1 if number % 2 else 1]:
            own = sums[step] + bias
            gates = 0.5 + 0.5 * np.tanh(0.5 * (own[:, : 2 * WIDTH] + state @ to_gates))
            candidate = np.tanh(own[:, 2 * WIDTH :] + (gates[:, WIDTH:] * state) @ to_candidate)
            states[step] = state = state + gates[:, :WIDTH] * (candidate - state)
        return states

    def label_scores(self, numbers: list[list[int]]) -> Floats:
        """By step, sentence and label, for inputs of one length."""
        layer = self.embedding[np.array(numbers).T]
        for first in (0, 2):
            layer = np.concatenate([self.gru(first, layer), self.gru(first + 1, layer)], axis=2)
        return self.dense(4, layer, LABELS)

    def tag(self, sentences: Sequence[list[str]]) -> list[list[str]]:
        by_length = defaultdict(list)
        for number, words in enumerate(sentences):
            by_length[sum(map(len, words))].append(number)
        tags: list[list[str]] = [[] for _ in sentences]
        for numbers in by_length.values():
            for start in range(0, len(numbers), BATCH):
                batch = numbers[start : start + BATCH]
                for number, own in zip(batch, self.tag_batch([sentences[n] for n in batch]), strict=True):
                    tags[number] = own
        return tags

    def tag_batch(self, sentences: list[list[str]]) -> list[list[str]]:
        """For sentences of one length. A label begins where a word does, and only there."""
        unknown = self.numbers["OOV"]
        numbers = [[self.numbers.get(c, unknown) for c in "".join(words)] for words in sentences]
        begins = np.array([[not at for word in words for at in range(len(word))] for words in sentences]).T
        labels = self.label_scores(numbers)
        scores = np.where(begins[..., None], labels[..., :-1:2], labels[..., 1::2])
        path = self.best_path(scores, begins)
        return [
            [self.tags[tag] for tag in tags[starts]] for tags, starts in zip(path.T, begins.T, strict=True)
        ]

    def best_path(self, scores: Floats, begins: NDArray[np.bool_]) -> NDArray[np.intp]:
        """Viterbi over tags. The CRF's first two rows score the ends of the sentence."""
        crf = self.weights("crfw", LABELS + 2, LABELS)
        moves = np.stack([[crf[2 + old : -1 : 2, new:-1:2] for new in (1, 0)] for old in (1, 0)])
        moves[:, 0] -= 1e4 * (1 - np.eye(len(self.tags), dtype=np.float32))
        kinds = begins.astype(np.intp)
        best, sources = scores[0] + crf[0, :-1:2], []
        for step in range(1, len(scores)):
            ways = best[:, :, None] + moves[kinds[step - 1], kinds[step]]
            sources.append(ways.argmax(axis=1))
            best = ways.max(axis=1) + scores[step]
        path = [(best + np.where(begins[-1, :, None], crf[1, :-1:2], crf[1, 1::2])).argmax(axis=1)]
        for source in reversed(sources):
            path.append(source[np.arange(len(source)), path[-1]])
        return np.stack(path[::-1])
