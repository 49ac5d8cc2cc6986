"""The commands of a NEXUS file that bear on trees: TAXLABELS, TRANSLATE and TREE."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final, NamedTuple

from rspr_verified.formats.limits import MAX_LEAVES
from rspr_verified.formats.parsed import ParsedTree
from rspr_verified.formats.tokens import (
    BLANK,
    Malformed,
    describe,
    is_quote,
    read_label,
    read_quoted,
    skip,
    skip_comment,
)

_WORD: Final = re.compile(rf"[^{BLANK}\[,;=]*")
_TREE_NAME: Final = re.compile(r"[^\[=;(]*")
_COMMENT: Final = r"\[[^\[\]]*+\]"
_NAME_AND_TREE: Final = rf"(?:[^=;(\[\n]++|{_COMMENT}){{0,8}}+=\s*+(?:{_COMMENT}\s*+){{0,8}}+\("
TREE_LINE: Final = rf"[ \t]*+u?tree[ \t]{_NAME_AND_TREE}"
_TREE_AHEAD: Final = re.compile(_NAME_AND_TREE)
# A command that lacks its semicolon ends before a line that must not be skipped.
# A quote counts only where it opens a word and closes on its line: other blocks hold free text.
_COMMAND_PART: Final = re.compile(
    rf"""[;\[]|\n(?={TREE_LINE}|[ \t]*+translate\s)|(?<!\w)'[^'\n]*'|(?<!\w)"[^"\n]*\"""",
    re.IGNORECASE,
)


class Taxon(NamedTuple):
    label: str
    quoted: bool


class TreeCommand(NamedTuple):
    name: str
    start: int
    """Where its Newick text starts."""
    unrooted: bool
    fault: Malformed | None = None
    """Why a command that holds a tree is no TREE command of a TREES block."""


class Nexus:
    """A cursor over a NEXUS file. Whoever reads a tree moves `at` past it."""

    def __init__(self, text: str, at: int) -> None:
        self.text = text
        self.at = at
        self.taxa: list[Taxon] = []
        self.table: dict[str, Taxon] = {}

    def tree_commands(self) -> Iterator[TreeCommand]:
        block = ""
        while self.peek():
            start = self.at
            command = self.word().lower()
            is_tree = command in ("tree", "utree")
            if is_tree and block == "trees":
                yield self.tree_command(command == "utree")
            elif command == "begin":
                block = self.word().lower()
                self.table = _by_position(self.taxa) if block == "trees" else {}
            elif command in ("end", "endblock"):
                block = ""
            elif command == "taxlabels":
                self.read_taxa()
            elif command == "translate" and block == "trees":
                self.read_table()
            elif command.startswith("("):
                raise Malformed("a tree in NEXUS needs 'tree NAME =' before it", start)
            elif command == "#nexus":
                continue
            elif (is_tree or block in ("trees", "")) and _TREE_AHEAD.match(self.text, self.at):
                problem = f"expected the word 'tree' but found {command[:20]!r}"
                if is_tree:
                    problem = "the tree is not between 'begin trees;' and 'end;'"
                yield self.tree_command(False)._replace(fault=Malformed(problem, start))
            else:
                self.skip_command()

    def translate(self, tree: ParsedTree) -> None:
        """Replace the keys at a tree's leaves by their labels."""
        for leaf, key in enumerate(tree.labels):
            taxon = self.table.get(key)
            if taxon is not None:
                tree.labels[leaf] = taxon.label
                if taxon.quoted and "_" in taxon.label:
                    tree.literal.add(taxon.label)

    def peek(self) -> str:
        """The next character that is no blank and in no comment, or nothing at the end."""
        self.at = skip(self.text, self.at)
        return self.text[self.at : self.at + 1]

    def word(self) -> str:
        self.peek()
        if is_quote(self.text, self.at):
            word, self.at = read_quoted(self.text, self.at)
            return word
        return self.take(_WORD)

    def take(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.text, self.at)
        found = match.group() if match else ""
        self.at += len(found)
        return found

    def skip_command(self) -> None:
        while match := _COMMAND_PART.search(self.text, self.at):
            found = match.group()
            self.at = skip_comment(self.text, match.start()) if found == "[" else match.end()
            if found in (";", "\n"):
                return
        self.at = len(self.text)

    def tree_command(self, unrooted: bool) -> TreeCommand:
        if self.peek() == "*":
            self.at += 1
        self.peek()
        name = self.word() if is_quote(self.text, self.at) else self.take(_TREE_NAME)
        # Without its "=", the command is reported as a bad tree or read as a nameless one.
        start = self.at + 1 if self.peek() == "=" else self.at
        return TreeCommand(" ".join(name.split()), start, unrooted)

    def read_taxa(self) -> None:
        self.taxa = []
        while self.peek() not in (";", ""):
            start = self.at
            label = self.word()
            if self.at == start:
                self.at += 1
            else:
                self.taxa.append(Taxon(label, is_quote(self.text, start)))
                self.check_count(len(self.taxa))

    def read_table(self) -> None:
        self.table = {}
        while self.peek() not in (";", ""):
            start = self.at
            key = self.word()
            if key in self.table:
                raise Malformed(f"TRANSLATE gives {key!r} twice", start)
            self.peek()
            start = self.at
            label, self.at = read_label(self.text, start)
            quoted = is_quote(self.text, start)
            if not quoted and "\n" in self.text[start : self.at] and " " in label:
                raise Malformed("expected ',' or ';' after this label in TRANSLATE", start)
            if not key or not label or self.peek() not in (",", ";"):
                found = describe(self.text, self.at)
                raise Malformed(f"expected 'key label,' in TRANSLATE but found {found}", self.at)
            self.table[key] = Taxon(label, quoted)
            self.check_count(len(self.table))
            if self.peek() == ",":
                self.at += 1

    def check_count(self, count: int) -> None:
        if count > MAX_LEAVES:
            raise Malformed(f"there are more taxa than the limit of {MAX_LEAVES:,}", self.at)


def _by_position(taxa: list[Taxon]) -> dict[str, Taxon]:
    """Without TRANSLATE a number stands for the taxon in that position, unless it is a label."""
    table = {str(position): taxon for position, taxon in enumerate(taxa, 1)}
    for taxon in taxa:
        table.pop(taxon.label, None)
    return table
