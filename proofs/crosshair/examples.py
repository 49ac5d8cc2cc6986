"""Pairs on which a given rule applies at once."""

from typing import Final

RULE_EXAMPLES: Final = {
    "step-1": ("(a,(c,b));", "((a,b),c);"),
    "root": ("(a,((c,(e,d)),b));", "((a,(b,e)),(d,c));"),
    "disconnected": ("((a,c),(b,d));", "(a,b);(c,d);"),
    "port": ("((f,(e,a)),((b,(c,d)),g));", "(((c,g),((d,(a,b)),e)),f);"),
    "dangle": ("((f,(e,a)),((b,d),c));", "(((c,((a,b),e)),d),f);"),
    "dangle-siblings": ("(((((b,c),a),f),e),d);", "(((b,f),((c,a),d)),e);"),
    "two-cross": ("((a,((d,f),(b,c))),e);", "(((c,d),(a,(b,f))),e);"),
    "juncture-lucky": ("((((a,b),(c,d)),f),(g,e));", "(((c,(((d,a),g),e)),b),f);"),
    "juncture-first-way": (
        "((((g,f),(((b,c),a),(d,e))),h),i);",
        "(((a,d),((c,(((e,b),i),f)),h)),g);",
    ),
    "juncture-second-way": (
        "(h,(((g,(((a,b),c),(d,e))),i),f));",
        "((((((i,(e,b)),f),a),d),(c,h)),g);",
    ),
    "cherry": ("(a,((d,c),b));", "((a,(b,d)),c);"),
    "close": ("(((a,c),b),(e,(d,f)));", "((c,(((d,a),e),f)),b);"),
    "semi-close": ("((((b,(c,d)),g),f),(e,a));", "((((c,g),((d,a),e)),b),f);"),
    "semi-close-at-root": ("((((a,c),b),d),(e,f));", "(((c,f),((d,a),e)),b);"),
}
"""A small reduced pair for each rule of the repaired algorithm. Step 2 shares that of step 1."""
