"""What the readers make of a text, before any tree is rooted or compared."""

from rspr_verified.formats.document import parse_all
from rspr_verified.formats.source import Source


def written(tree):
    """A `ParsedTree` in Newick, with bare labels and no semicolon."""
    labels, waiting = iter(tree.labels), []
    for children in tree.arity:
        below = [waiting.pop() for _ in range(children)][::-1]
        waiting.append(f"({','.join(below)})" if below else next(labels))
    return waiting[0]


def parsed(text):
    return list(parse_all(Source(text, "text")))


def topologies(text):
    """Each tree of a text in Newick, or its error."""
    return [str(error) if error else written(tree) for tree, error in parsed(text)]
