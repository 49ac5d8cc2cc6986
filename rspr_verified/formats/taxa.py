"""Which taxon a leaf of a NEXUS tree names: a TRANSLATE key, else a label, else a number.

Keys and labels match in any letter case, but their own spelling comes first.
"""

from __future__ import annotations

from itertools import compress
from typing import NamedTuple

from rspr_verified.formats.labels import label_key
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.tokens import Malformed


class Word(NamedTuple):
    text: str
    quoted: bool

    def key(self) -> str:
        return label_key(self.text, self.quoted)

    def is_number(self) -> bool:
        return self.text.isascii() and self.text.isdigit() and len(self.text) < 19


class Vocabulary:
    """Words in their order, each found by any of its spellings."""

    def __init__(self) -> None:
        self.words: list[Word] = []
        self.doubt = ""
        """Why a number cannot be taken for a position in `words`."""
        self._exact: dict[str, int] = {}
        self._folded: dict[str, int | None] = {}

    def add(self, word: Word) -> None:
        key, position = label_key(word.text, word.quoted), len(self.words)
        if key not in self._exact:
            self._exact[key] = position
            self._folded[key.lower()] = None if key.lower() in self._folded else position
        self._exact.setdefault(word.text, position)
        self.words.append(word)

    def exact(self, word: Word) -> int | None:
        if not word.quoted and word.text in self._exact:
            return self._exact[word.text]
        return self._exact.get(label_key(word.text, word.quoted))

    def folded(self, word: Word) -> int | None:
        """The position of the only word that is this one in some letter case."""
        return self._folded.get(word.key().lower())


class Taxa:
    """What one NEXUS file has said about its taxa so far."""

    def __init__(self) -> None:
        self._titled: dict[str, Vocabulary] = {}
        self._recent: list[Vocabulary] = []
        """The lists of taxa that a TREES block with no LINK may mean."""
        self._used = False
        self._link: Word | None = None
        self._keys = Vocabulary()
        self._values: list[Word] = []
        self._met = Vocabulary()
        """Where no block lists the taxa, they are numbered as TRANSLATE and trees bring them."""
        self._bare_number: Word | None = None
        """A number that was taken for a label, since nothing listed the taxa."""
        self._resolved: dict[str, Word] = {}

    def are_listed(self) -> bool:
        return bool(self._recent)

    def declare(self, taxa: Vocabulary, at: int) -> None:
        if self._bare_number is not None and taxa.exact(self._bare_number) is None:
            raise Malformed(
                "these taxa are listed after a tree that has numbers for leaves; "
                "put this block before the trees",
                at,
            )
        if self._used:
            self._recent, self._used = [], False
        self._recent.append(taxa)
        self._resolved = {}

    def entitle(self, taxa: Vocabulary, title: Word) -> None:
        self._titled[label_key(title.text).lower()] = taxa

    def begin_trees(self) -> None:
        self._link = None
        self.set_translation(Vocabulary(), [])

    def link(self, title: Word) -> None:
        self._link = title
        self._resolved = {}

    def set_translation(self, keys: Vocabulary, values: list[Word]) -> None:
        self._keys, self._values, self._resolved = keys, values, {}
        if self._recent:
            return
        for key, value in zip(keys.words, values, strict=True):
            if self._met.exact(value) is None and self._met.folded(value) is None:
                self._met.add(value)
            if key.is_number() and self._met.exact(value) != int(key.text) - 1:
                self._met.doubt = "this block has no TRANSLATE, and no block lists the taxa"

    def translate(self, tree: ParsedTree) -> None:
        """Give each leaf of a sound tree the label of the taxon that it names."""
        self._used = True
        found = list(filter(None, map(self._resolved.get, tree.labels)))
        if len(found) < len(tree.labels) or tree.literal:
            found = self._resolve(tree)
        texts, quoted = zip(*found, strict=True)
        tree.labels = list(texts)
        tree.literal = {text for text in compress(texts, quoted) if "_" in text}

    def _resolve(self, tree: ParsedTree) -> list[Word]:
        words = [Word(label, label in tree.literal) for label in tree.labels]
        if self._recent or (self._link is not None and not self._values):
            found = [
                self._among_listed(word, tree.offsets[node])
                for word, node in zip(words, tree.leaf_nodes(), strict=True)
            ]
            self._resolved.update(
                (word.text, taxon)
                for word, taxon in zip(words, found, strict=True)
                if not word.quoted
            )
            return found
        return self._among_met(words, tree)

    def _translated(self, word: Word, taxa: list[Vocabulary]) -> Word | None:
        position = self._keys.exact(word)
        if position is None and all(listed.exact(word) is None for listed in taxa):
            position = self._keys.folded(word)
        return None if position is None else self._values[position]

    def _among_listed(self, word: Word, at: int) -> Word:
        lists = self._recent
        if self._link is not None:
            linked = self._titled.get(label_key(self._link.text).lower())
            lists = [] if linked is None else [linked]
        value = self._translated(word, lists)
        word = value or word
        for taxa in lists:
            if taxa.exact(word) is not None:
                return word
        for taxa in reversed(lists):
            if (position := taxa.folded(word)) is not None:
                return taxa.words[position]
        if not word.is_number():
            return word
        if not lists and self._link is not None:
            if value is not None:
                return value
            raise _unknown(word, f"LINK names {self._link.text!r}, the title of no taxa", at)
        meanings = [_numbered(word, taxa, at) for taxa in lists]
        if len({meaning.key().lower() for meaning in meanings}) > 1:
            problem = "several blocks list taxa; give each a TITLE, and the trees a LINK TAXA"
            raise _unknown(word, problem, at)
        return meanings[-1]

    def _among_met(self, words: list[Word], tree: ParsedTree) -> list[Word]:
        met = self._met
        if (
            met.words
            and not self._values
            and self._bare_number is None
            and all(word.is_number() and met.exact(word) is None for word in words)
        ):
            return [_numbered(word, met, tree.offsets[0]) for word in words]
        values = [self._translated(word, [met]) for word in words]
        found = [value or word for value, word in zip(values, words, strict=True)]
        taken = {met.exact(taxon) for taxon in found}
        new: list[Word] = []
        for leaf, taxon in enumerate(found):
            if met.exact(taxon) is None:
                position = met.folded(taxon)
                if position is not None and position not in taken:
                    found[leaf] = met.words[position]
                    taken.add(position)
                    continue
                new.append(taxon)
                if values[leaf] is None and taxon.is_number():
                    self._bare_number = taxon
            if not words[leaf].quoted:
                self._resolved[words[leaf].text] = taxon
        for taxon in new:
            met.add(taxon)
        return found


def _numbered(number: Word, taxa: Vocabulary, at: int) -> Word:
    if taxa.doubt:
        raise _unknown(number, taxa.doubt, at)
    if not 1 <= int(number.text) <= len(taxa.words):
        raise _unknown(number, f"the taxa are numbered from 1 to {len(taxa.words):,}", at)
    return taxa.words[int(number.text) - 1]


def _unknown(number: Word, reason: str, at: int) -> Malformed:
    return Malformed(f"cannot tell which taxon {number.text} is: {reason}", at)
