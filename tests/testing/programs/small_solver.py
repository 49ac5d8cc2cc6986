"""An exact solver for a few leaves, that shares nothing with the package and starts quickly.

As a program it speaks the PACE format. Its arguments are options, and faults that it then has.
"""

import sys
import time


def clusters(text):
    """The leaves under each vertex of a tree on the leaves 1 to n, as sets of bits."""
    found, waiting = [], [0]
    for token in text.replace("(", "( ").replace(")", " )").replace(",", " ").strip("; \n").split():
        if token == "(":
            waiting.append(0)
        else:
            found.append(waiting.pop() if token == ")" else 1 << int(token))
            waiting[-1] |= found[-1]
    return found


def smallest_forest(texts, root):
    """The components as sets of bits. The root leaf is the bit 0."""
    trees = [clusters(text) for text in texts]
    everything = trees[0][-1] | root

    def agrees(block):
        cut = {cluster & block for tree in trees for cluster in tree}
        return all(a & b in (0, a, b) for a in cut for b in cut)

    def edges(block):
        return {(i, c) for i, tree in enumerate(trees) for c in tree if 0 != c & block != block}

    def extend(blocks, leaves, most):
        if not leaves:
            return blocks
        leaf = leaves & -leaves
        for index, block in enumerate([*blocks, 0][:most]):
            others, grown = blocks[:index] + blocks[index + 1 :], block | leaf
            if agrees(grown) and not any(edges(grown) & edges(other) for other in others):
                found = extend([*others, grown], leaves ^ leaf, most)
                if found:
                    return found
        return None

    return next(filter(None, (extend([], everything, most) for most in range(1, 99))))


def labels(block):
    return [str(leaf) for leaf in range(1, block.bit_length()) if block >> leaf & 1]


def newick(block, texts):
    """The block in the least resolved shape that refines every tree."""
    inside = {cluster & block for text in texts for cluster in clusters(text)} - {0, block}
    children = [a for a in inside if not any(a != b and a & b == a for b in inside)]
    if not children:
        return labels(block)[0]
    return "(" + ",".join(newick(child, texts) for child in children) + ")"


def main(words):
    texts = [line for line in sys.stdin if not line.startswith("#")]
    if "binary-pair" in words:
        texts = texts[:2]
        if any(text.count("(") < text.count(",") for text in texts):
            print(1)
            return
    blocks = smallest_forest(texts, "root" in words)
    if "hang" in words and len(blocks) > 2:
        time.sleep(600)
    if "distance" in words:
        print(len(blocks) - 1 + ("order" in words and len(blocks) > 2 and texts[0] < texts[1]))
        return
    print("# a remark")
    for block in blocks:
        if block > 1:
            print(newick(block & ~1, texts) + ";")


if __name__ == "__main__":
    main(sys.argv[1:])
