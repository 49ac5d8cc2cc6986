"""What stands around trees that were pasted: Markdown's marks for code, or a title above NEXUS."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Final

from rspr_verified.errors import InputError
from rspr_verified.formats.source import Source
from rspr_verified.formats.tokens import describe

_FENCE: Final = re.compile(r"^\ufeff?[ \t]*(?:```+|~~~+)[ \t]*(?:[\w{}.+-]+[ \t]*)?$", re.MULTILINE)
_CODE_LINE: Final = re.compile(r"^\ufeff?[ \t]*(`+)([^`\n]+)\1[ \t]*$", re.MULTILINE)
_PROSE: Final = re.compile(r"^[ \t\ufeff]*([^\s#\ufeff])", re.MULTILINE)
_TREES_BLOCK: Final = re.compile(r"\n[ \t]*(begin)\s+trees\s*;", re.IGNORECASE)


def without_markdown(source: Source) -> Source:
    r"""The text with blanks for code fences and for backticks round a line. No offset moves.

    >>> without_markdown(Source("```nwk\n(a,b);\n```", "notes.md")).text
    '      \n(a,b);\n   '
    """
    text = source.text
    if "`" not in text and "~~~" not in text:
        return source
    spans = [match.span() for match in _outside_comments(_FENCE, text)]
    # A fence with no partner is left over from copying, and says nothing of what is code.
    if spans and len(spans) % 2 == 0:
        _refuse_prose(source, spans)
    for match in _outside_comments(_CODE_LINE, text):
        if match[2].rstrip().endswith((";", ")")):
            spans += [match.span(1), (match.end(2), match.end())]
    if not spans:
        return source
    parts, at = [], 0
    for start, end in sorted(spans):
        parts += [text[at:start], " " * (end - start)]
        at = end
    return Source("".join(parts) + text[at:], source.name)


def refuse_hidden_nexus(source: Source) -> None:
    """Read as Newick, a TREES block would give trees that lack their TRANSLATE."""
    for match in _outside_comments(_TREES_BLOCK, source.text):
        raise InputError(
            f"{source.name}, {source.place(match.start(1))}: this is a block of NEXUS, but the "
            "text does not start with #NEXUS; remove what is above that line, or put it in "
            "[square brackets]"
        )


def _refuse_prose(source: Source, fences: list[tuple[int, int]]) -> None:
    starts = [0, *[end for _, end in fences[1::2]]]
    ends = [*[start for start, _ in fences[::2]], len(source.text)]
    for start, end in zip(starts, ends, strict=True):
        if prose := _PROSE.search(source.text, start, end):
            at = prose.start(1)
            raise InputError(
                f"{source.name}, {source.place(at)}: {describe(source.text, at)} is outside the "
                "Markdown code fences; move it inside, remove it, or start its line with #"
            )


def _outside_comments(pattern: re.Pattern[str], text: str) -> Iterator[re.Match[str]]:
    at = depth = 0
    for match in pattern.finditer(text):
        depth += text.count("[", at, match.start()) - text.count("]", at, match.start())
        at = match.start()
        if depth <= 0:
            yield match
