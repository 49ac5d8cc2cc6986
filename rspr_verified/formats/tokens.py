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

# The first two parts add nothing but speed on long runs.
_BLANKS: Final = re.compile(f" *+[ \t\n]*+[{BLANK}]*")
_WORDS: Final = re.compile(f"[^{NOT_IN_WORD}]++(?:[{BLANK}]++[^{NOT_IN_WORD}]++)*+")
_GAP: Final = re.compile(f"[{BLANK}]+")
_BRACKET: Final = re.compile(r"[\[\]]")
_BRACKET_OR_VALUE: Final = re.compile(r'[\[\]]|="[^"\n]*"(?=[,:\]])')
_QUOTED: Final = {
    "'": re.compile(r"'((?:[^']++|'\n?')*+)'"),
    '"': re.compile(r'"((?:[^"]++|"\n?")*+)"'),
    "‘": re.compile(r"‘((?:[^’]++|’(?=\w))*+)’"),
    "“": re.compile(r"“([^”]*+)”"),
}
# Some versions of SplitsTree quote a label twice. No valid text starts this way.
_QUOTED_TWICE: Final = re.compile(f"''([^'{NOT_IN_WORD}][^']*+)''")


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
    match = _BLANKS.match(text, at)
    return match.end() if match else at


def skip_comment(text: str, start: int) -> int:
    """Pass the comment that opens at `start`. Comments nest; an annotation may quote a bracket."""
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
    while text.startswith("[", at):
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
    _check_size(at, match.end())
    return _GAP.sub(" ", match.group().replace("\n", "")), match.end()


def read_quoted(text: str, at: int) -> tuple[str, int]:
    quote = text[at]
    match = _QUOTED_TWICE.match(text, at) or _QUOTED[quote].match(text, at)
    if match is None:
        raise Malformed(f"the quote {quote} that opens here is never closed", at)
    _check_size(at + 1, match.end() - 1)
    label = match.group(1).replace("\n", "")
    return (label.replace(quote * 2, quote) if quote in "'\"" else label), match.end()


def describe(text: str, at: int) -> str:
    """What stands at an offset, for a message."""
    if at >= len(text):
        return "the end of the text"
    if text[at] == "\x1b":
        return "a terminal's escape code; save the file without colours"
    return repr(text[at : at + 20].partition("\n")[0] or "\n")


def _check_size(start: int, end: int) -> None:
    if end - start > MAX_LABEL:
        raise Malformed(f"a label is longer than the limit of {MAX_LABEL:,} characters", start)
