"""The paper's definitions word for word, on sets, with no thought for speed."""

from itertools import combinations, product


def ancestors(forest, vertex):
    chain = [vertex]
    while not forest.is_root(chain[-1]):
        chain.append(forest.parent[chain[-1]])
    return chain


def lca(forest, vertices):
    chains = [ancestors(forest, vertex) for vertex in vertices]
    return next((v for v in chains[0] if all(v in chain for chain in chains)), None)


def children(forest, vertex):
    return [] if forest.is_leaf(vertex) else [forest.left[vertex], forest.right[vertex]]


def path(forest, first, second):
    top = lca(forest, [first, second])
    if top is None:
        return set()
    return set(ancestors(forest, first)) ^ set(ancestors(forest, second)) | {top}


def d(forest, first, second):
    vertices = path(forest, first, second)
    return {c for p in vertices - {first, second} for c in children(forest, p) if c not in vertices}


def d_plus(forest, first, second):
    if lca(forest, [first, second]) in (None, first, second):
        return set()
    heads = {v for v in path(forest, first, second) if not forest.is_root(v)}
    return d(forest, first, second) | heads - {u for u in (first, second) if forest.is_leaf(u)}


def below(forest, vertex, cut=()):
    """The labelled descendants in F − C."""
    if forest.is_leaf(vertex):
        return {vertex}
    return {x for c in children(forest, vertex) if c not in cut for x in below(forest, c, cut)}


def is_cut(forest, cut):
    return all(below(forest, root, cut) for root in [*forest.roots(), *cut])


def is_canonical_cut(forest, cut):
    inner = [vertex for vertex in forest.vertices() if not forest.is_leaf(vertex)]
    return not any(set(children(forest, vertex)) <= set(cut) for vertex in inner)


def n(forest, leaves, vertex, cut=(), as_printed=True):
    """N_{A,X}(v), by trying the path to each leaf of X."""
    count = 0
    for leaf in below(forest, vertex, cut) & set(leaves):
        sides = [
            [below(forest, c, cut) for c in children(forest, v) if c not in cut]
            for v in path(forest, vertex, leaf)
        ]
        if not as_printed:
            sides = [[side for side in two if side] for two in sides]
        count += all(side & set(leaves) for two in sides if len(two) == 2 for side in two)
    return count


def consistent(pair, vertex):
    leaves = below(pair.tree, vertex)
    shapes = [
        {frozenset(below(side, v) & leaves) for v in side.vertices()} - {frozenset()}
        for side in (pair.tree, pair.forest)
    ]
    return shapes[0] == shapes[1]


def semi_close_pairs(pair, vertex):
    """|A| for each pair that makes the vertex a semi-close stopper."""
    forest, leaves = pair.forest, below(pair.tree, vertex)
    found = {}
    for two in combinations(leaves, 2) if consistent(pair, vertex) else ():
        pendant = d(forest, *two)
        inclusive = {edge for edge in pendant if below(forest, edge) & leaves}
        calm = all(n(forest, leaves, v) < 2 for head in inclusive for v in forest.preorder(head))
        if lca(forest, two) == lca(forest, leaves) and len(pendant - inclusive) <= 2 and calm:
            found[frozenset(two)] = len(pendant - inclusive)
    return found


def kinds(pair, as_printed):
    """The kinds of stopper that each vertex of T is."""
    tree, forest, result = pair.tree, pair.forest, {}
    for vertex in tree.vertices():
        leaves = below(tree, vertex)
        top, agrees = lca(forest, leaves), consistent(pair, vertex)
        lower = {kind for v in tree.preorder(vertex)[1:] for kind in result[v]}
        own = result[vertex] = set()
        if agrees and [v for v in forest.preorder(top) if n(forest, leaves, v) >= 2] == [top]:
            own.add("close")
        if pairs := semi_close_pairs(pair, vertex):
            if min(pairs.values()) == 2 and len(leaves) > 2 and not forest.is_root(top):
                own.add("weak")
            if as_printed or "weak" not in own:
                own.add("semi_close")
                if "semi_close" not in lower:
                    own.add("lowest_semi_close")
        if agrees and forest.is_root(top) and "semi_close" not in own | lower:
            own.add("root")
        sound = all(consistent(pair, child) for child in children(tree, vertex))
        if not agrees and sound and not lower & {"semi_close", "root", "disconnected"}:
            own.add("disconnected" if top is None else "overlapping")
    return result


def ports(forest, first, second):
    """The X2-ports."""
    hanging = {edge for two in combinations(first, 2) for edge in d(forest, *two)}
    return {
        edge
        for edge in hanging
        if below(forest, edge) & second
        and not below(forest, edge) & first
        and not forest.is_leaf(edge)
    }


def extreme_junctures(forest, first, second):
    junctures = {
        vertex
        for vertex in forest.vertices()
        for one, other in product(children(forest, vertex), repeat=2)
        if one != other
        and below(forest, one) & first
        and below(forest, one) & second
        and below(forest, other) & (first | second)
    }
    return {vertex for vertex in junctures if junctures.isdisjoint(forest.preorder(vertex)[1:])}
