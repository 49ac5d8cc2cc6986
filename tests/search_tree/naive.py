"""Section 4 word for word, on induced pairs, as the oracle of the fast search trees."""

from rspr_verified.search_tree import path_bound
from rspr_verified.trees.pair import corresponding_edge, induced_pair


def ancestors(forest, vertex):
    found = [vertex]
    while not forest.is_root(found[-1]):
        found.append(forest.parent[found[-1]])
    return found


def pendant_edges(forest, first, second):
    up, other = ancestors(forest, first), ancestors(forest, second)
    if up[-1] != other[-1]:
        return []
    path = set(up) ^ set(other)
    return [forest.sibling(v) for v in path if forest.parent[v] in path]


def picks(pair, cut, leaves):
    """For each cherry within `leaves` at the node with this cut, the edges of each way."""
    induced = induced_pair(pair, cut)
    tree, forest = induced.pair.tree, induced.pair.forest
    found = {}
    for vertex in tree.vertices():
        first, second = tree.left[vertex], tree.right[vertex]
        if tree.is_leaf(vertex) or not (tree.is_leaf(first) and tree.is_leaf(second)):
            continue
        cherry = tuple(tuple(sorted(induced.merged[leaf])) for leaf in (first, second))
        if set(cherry[0] + cherry[1]) <= set(leaves):
            ways = [[first], [second], pendant_edges(forest, first, second)]
            found[cherry] = [
                tuple(sorted(corresponding_edge(pair.forest, forest, edge) for edge in way))
                for way in ways
                if way
            ]
    return found


def bound(pair, key, leaves, cut=()):
    """The maximum over search trees of the minimum over paths, with no pruning."""
    choices = picks(pair, cut, leaves).values()
    if not choices:
        return path_bound(pair, key, cut)
    return max(min(bound(pair, key, leaves, cut + way) for way in ways) for ways in choices)
