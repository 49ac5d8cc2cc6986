"""Trees that were pasted with what stood around them."""

import pytest

import rspr_verified as rv
from rspr_verified.preparation.loading import load

ONE, TWO = "((a,b),(c,d));", "((a,c),(b,d));"
NEXUS = "#NEXUS\nbegin trees;\ntranslate 1 a, 2 b;\ntree x = ((1,2),(c,d));\ntree y = {1}\nend;"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "form",
    [
        "```\n{0}\n{1}\n```",
        "\ufeff```newick\r\n{0}\r\n{1}\r\n```\r\n",
        "# First\n~~~\n{0}\n~~~\n\n## Second\n  ```` text\n  {1}\n  ````\n",
        "{0}\n{1}\n```\n",
        "```\n{0}\n{1}\n",
        "`{0}`\n```{1}```\n",
        "```\nx: {0}\ny: {1}\n```",
        '```csv\nname,tree\nx,"{0}"\ny,"{1}"\n```',
        f"```\n{NEXUS}\n```",
        "[made by\n```\nrun\n```\nbegin trees;\n]\n{0}\n{1}",
    ],
)
def test_markdown_code_is_read(form):
    assert [tree.newick() for tree in rv.read_trees(form.format(ONE, TWO))] == [ONE, TWO]


def test_a_fence_is_no_name_and_no_label():
    assert [tree.name for tree in rv.read_trees(f"```\n{ONE}\n```")] == [""]
    assert rv.read_tree("(`a`,\n`b`\n);").labels == ("`a`", "`b`")
    assert rv.read_tree("```\n(a:1,b:1):0\n```").labels == ("a", "b")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Here:\n```\n{ONE}\n```", "line 1, column 1: 'Here:' is outside the Markdown code"),
        (f"```\n{ONE}\n```\n {TWO}", "line 4, column 2: '((a,c),(b,d));' is outside the Markdown"),
        (f"```\n{ONE}\n(a,a);\n```", "line 3, column 4: duplicate label a"),
        (f"`{ONE}`\n`(a,a);`", "line 2, column 5: duplicate label a"),
        (f"```\n#p 3 4\n{ONE}\n{TWO}\n```", "holds 2 trees, but its #p line says 3"),
        (f"**{ONE}**\n", "line 1, column 17: expected a tree but found '**'"),
        (f"x: {ONE}\ny: {TWO}\nDone", "line 3, column 1: expected a tree but found 'Done'"),
        (f"“{ONE}”\n", "remove the quotes around the tree"),
        (f"'{ONE}'\n", "remove the quotes around the tree"),
        (f"'{ONE}'\n{TWO}\n{TWO}", "line 1, column 1: expected a tree but found \"'((a,b)"),
        ("Run 2, ML\n" + NEXUS, "line 3, column 1: this is a block of NEXUS, but the text does"),
        (f"{ONE}\n{NEXUS}", "line 3, column 1: this is a block of NEXUS"),
    ],
)
def test_other_surroundings_are_named(text, message):
    with pytest.raises(rv.InputError) as refusal:
        load([text], many=True)
    assert message in str(refusal.value)
