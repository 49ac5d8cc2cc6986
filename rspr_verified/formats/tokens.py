"""The words, quotes and comments that Newick and NEXUS share. Offsets go in and come out."""

from __future__ import annotations

import re
from typing import Final

from rspr_verified.formats.limits import MAX_COMMENT_DEPTH, MAX_LABEL

# Byte-order marks and DOS end-of-file marks turn up inside files that were joined with `cat`.
BLANK: Final = r"\s\ufeff\u200b\x1a"
NOT_IN_WORD: Final = BLANK + r"()\[\],:;\x00-\x1f"
QUOTES: Final = "'\"‘“"
NUMBER: Final = r"[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
TREE_START: Final = r"(?:\[[^\[\]\n]*\] *){0,8}\("
BRACKET_ADVICE: Final = "; square brackets make a comment, so a label that has them needs quotes"

# Python 3.11.0 to 3.11.4 misread possessive and atomic groups, so no pattern of the package has
# them. Instead each can match a text in one way only, and a group that repeats has a bound.
# The first two parts add nothing but speed on long runs.
_BLANKS: Final = re.compile(f" *[ \t\n]*[{BLANK}]*")
_WORDS: Final = re.compile(f"[^{NOT_IN_WORD}]+((?:[{BLANK}]+[^{NOT_IN_WORD}]+){{0,{MAX_LABEL}}})")
_GAP: Final = re.compile(f"[{BLANK}]+")
_BRACKET: Final = re.compile(r"[\[\]]")
_BRACKET_OR_VALUE: Final = re.compile(r'[\[\]]|="[^"\n]*"(?=[,:\]])')
_SHORT_COMMENT: Final = 10_000
"""How far to look for a ']' before minding the depth, so that many open comments cost little."""
CLOSING: Final = {"'": "'", '"': '"', "‘": "’", "“": "”"}
_IN_WORD: Final = re.compile(f"[^{NOT_IN_WORD}=]")
# Some versions of SplitsTree quote a label twice. No valid text starts this way.
_QUOTED_TWICE: Final = re.compile(f"''([^'{NOT_IN_WORD}][^']{{0,{MAX_LABEL - 1}}})''")


class Malformed(Exception):
    """The text is at fault at `offset`, as became clear at `noticed`.

    The reader that knows the tree's name turns this into an `InputError`.
    """

    def __init__(self, message: str, offset: int, noticed: int = 0) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset
        self.noticed = max(offset, noticed)


def skip_blanks(text: str, at: int) -> int:
    if at < len(text) and 32 < ord(text[at]) < 128:
        return at
    match = _BLANKS.match(text, at)
    return match.end() if match else at


def skip_comment(text: str, start: int) -> int:
    """Pass the comment that opens at `start`. Comments nest; an annotation may quote a bracket."""
    end = text.find("]", start, start + _SHORT_COMMENT)
    inside = text[start + 1 : end] if end > 0 else "["
    # The first ']' ends the comment, unless the last quote before it opens a value.
    if "[" not in inside and ('"' not in inside or not inside.rpartition('"')[0].endswith("=")):
        return end + 1
    brackets = _BRACKET_OR_VALUE if text.startswith("[&", start) else _BRACKET
    depth = 0
    for match in brackets.finditer(text, start):
        found = match.group()
        if found == "[":
            depth += 1
            if depth > MAX_COMMENT_DEPTH:
                raise Malformed(
                    f"comments nest deeper than the limit of {MAX_COMMENT_DEPTH}", start
                )
        elif found == "]":
            depth -= 1
            if depth == 0:
                return match.end()
    raise Malformed("this comment is never closed with ']'", start)


def skip(text: str, at: int) -> int:
    """Pass blanks and comments."""
    at = skip_blanks(text, at)
    while at < len(text) and text[at] == "[":
        at = skip_blanks(text, skip_comment(text, at))
    return at


def is_quote(text: str, at: int) -> bool:
    return at < len(text) and text[at] in QUOTES


def read_label(text: str, at: int) -> tuple[str, int]:
    """The label that starts at `at`, which may be empty, and the offset after it.

    A line break inside a label comes from wrapping, and is dropped. An unquoted label may have
    several words.

    >>> read_label("'it''s',b", 0), read_label("Homo sap\\niens :1", 0)
    (("it's", 7), ('Homo sapiens', 13))
    """
    if is_quote(text, at):
        return read_quoted(text, at)
    match = _WORDS.match(text, at)
    if match is None:
        return "", at
    if match.end() - at > MAX_LABEL:
        raise Malformed(f"a label is longer than the limit of {MAX_LABEL:,} characters", at)
    if not match[1]:
        return match.group(), match.end()
    return _GAP.sub(" ", match.group().replace("\n", "")), match.end()


def read_quoted(text: str, at: int) -> tuple[str, int]:
    r"""The label in the quotes that open at `at`, and the offset after them.

    A quote is escaped by doubling it, or by a backslash where it could not end the label.

    >>> read_quoted(r"'O\'Hara',", 0), read_quoted(r"'a\',", 0)
    (("O'Hara", 9), ('a\\', 4))
    """
    if text.startswith("''", at) and (twice := _QUOTED_TWICE.match(text, at)):
        return twice[1].replace("\n", ""), twice.end()
    quote = text[at]
    closing, limit = CLOSING[quote], at + MAX_LABEL + 2
    label, start = "", at + 1
    while (end := text.find(closing, start, limit)) >= 0:
        label += text[start:end]
        start = end + 1
        if quote == closing and text.startswith((quote, "\n" + quote), start):
            start = text.index(quote, start) + 1
        elif text[end - 1] == "\\" and _IN_WORD.match(text, start):
            label = label[:-1]
        elif quote != "‘" or not text[start : start + 1].isalnum():
            return label.replace("\n", ""), start
        label += closing
    within = f" within the limit of {MAX_LABEL:,} characters" if limit < len(text) else ""
    raise Malformed(f"the quote {quote} that opens here is never closed{within}", at)


def describe(text: str, at: int) -> str:
    """What stands at an offset, for a message."""
    if at >= len(text):
        return "the end of the text"
    if text[at] == "\x1b":
        return "a terminal's escape code; save the file without colours"
    return repr(text[at : at + 20].partition("\n")[0] or "\n")
