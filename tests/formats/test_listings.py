"""Trees with names or counts before them, and trees in tables."""

import csv
import io
import itertools

import pytest

import rspr_verified as rv
from tests.formats.helpers import parsed, topologies

ONE, TWO = "((a,b),(c,d))", "((a,c),(b,d))"


def names(text):
    return [tree.name for tree, _ in parsed(text)]


@pytest.mark.parametrize(
    "form",
    [
        "{}: {};\n",
        "{}:{};",
        "{}: {}\n",
        "{} = [&R] {};\n\n",
        "{}={};\r\n",
        "{}\t{};\n",
        "{}\t{}\n",
        "{} {};\n",
        "{} {}\n",
        "{}{};\n",
        "'{}' {};\n",
        "“{}”: {};\n",
        "{}:\n{};\n",
        "{}\n{};\n",
        "{}\n{}\n",
        ">{}\n{};\n",
        "> {}\n{}\n",
        "# next\n[note]\n  {}: {};\n",
        "{}\t{};\t0.5\n",
        "{}\t12\t{}\n",
        '{},"{};"\n',
        '"{}";"{};";7\n',
        '"{}"\t"[&R] {};"\n',
    ],
)
def test_a_name_before_each_tree(form):
    text = form.format("OG1", ONE) + form.format("OG2.fa|x", TWO)
    assert topologies(text) == [ONE, TWO]
    assert names(text) == ["OG1", "OG2.fa|x"]


def test_a_matrix_uses_the_names():
    result = rv.matrix(f"OG1: {ONE};\ngene two: {TWO};\n", jobs=1)
    assert list(result.names) == ["OG1", "gene two"]
    assert result.upper[0][1] == 2


def test_a_named_tree_may_run_over_lines():
    assert topologies("x\t((a,b),\n\t(c,d));\ny: ((a,\tc),\t\n\t(b,d));") == [ONE, TWO]


@pytest.mark.parametrize(
    "bad", ["((a,b),(c", "((a,b),", "((a,b),c;", "(a,[b);", "(a,a);", "(a,b));"]
)
@pytest.mark.parametrize("form", ["{}: {}\n", ">{}\n{}\n", "{}\t1\t{}\n", '{},"{}"\n'])
def test_a_damaged_named_tree_keeps_its_place(form, bad):
    text = "".join(map(form.format, "wxyz", [ONE + ";", bad, bad, TWO + ";"]))
    first, second, third, last = topologies(text)
    assert (first, last, names(text)) == (ONE, TWO, list("wxyz"))
    assert second.startswith(f"tree 2 (x) of text, line {2 * form.count(chr(10))}, ")
    assert third.startswith("tree 3 (y) ")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,(b,c);", "after a tree's name, put a colon or a tab"),
        (f"Trees (ML, 2020)\n{ONE};", "expected a tree but found 'Trees (ML"),
        (f"{ONE};\nb\n(c,d);", "expected a tree but found 'b'"),
        (f">x {ONE};\n{TWO};", "looks like a FASTA"),
        (f"n\tleft\tright\n1\t{ONE};\t{TWO};", "columns 2 and 3 of this table both hold trees"),
        (f"n\ttree\n1\t{ONE};\n2\tNA\n", "line 3, column 1: this row of the table has no tree"),
        (f"n\tx\ttree\n1\t2\t{ONE};\n2\t-1", "line 3, column 1: this row of the table has no"),
        (f"n\ttree\n1\t{ONE};{TWO};\n", "line 2, column 17: expected only one tree"),
        (f"n\ttree\n1\t{ONE};\n2\t(a,(b,a));", "line 3, column 9: duplicate label a"),
    ],
)
def test_what_is_no_name_or_no_table(text, message):
    with pytest.raises(rv.InputError) as refusal:
        rv.read_trees(text)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        f"Iteration\tPosterior\tpsi\n0\t-12.5\t{ONE};\n10\t-11\t{TWO};\n",
        f"Iteration\tpsi\n0\t[&R]{ONE}[&index=7]:0.0;\n10\t{TWO}\n",
        f"# RevBayes\nIteration\tpsi\tpi[1]\t\r\n0\t{ONE};\t.2\t\r\n\t\t\r\n10\t{TWO};\t.3\t\r\n",
        f"Iteration\tx\tpsi\n0\t1\t{ONE};\n\ufeffIteration\tx\tpsi\n10\t1\t{TWO};\n",
        f'Iteration,tree (ML)\n0,"{ONE};"\n,\n10,"((""a"",c),(b,d));"\n',
        f'sep=;\ntree;lnL;Iteration\n"{ONE};";(12,5);0\n"{TWO};";(11);10\n',
        f"x\tIteration\tpsi\n(12.5)\t0\t{ONE};\n\t10\t{TWO};\n",
    ],
)
def test_a_trace(text):
    assert topologies(text) == [ONE, TWO]
    assert names(text) == ["Iteration_0", "Iteration_10"]


@pytest.mark.parametrize(
    "text",
    [
        f'"{ONE};"\n"{TWO};"\n',
        f'tree\n"{ONE};"\n"{TWO};"\n',
        f'"x"\n"1"\t"{ONE};"\n"2"\t"{TWO};"\n',
        f"tree\tlnL\n{ONE};\t-3\n{TWO};\t-4\n",
    ],
)
def test_other_tables(text):
    assert topologies(text) == [ONE, TWO]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("separator", "\t,;")
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_line_breaks_in_quoted_cells(separator, line_end):
    cells = [
        ["x y", "x\ny"],
        [ONE + ";", "((a,b),\n\n(c,d));", f"\n{ONE};\n", '(("a",b),\n(c,"d"))'],
        ["", 'one\n# "two"\n', "\n"],
        ["note", "note\n(free text)"],
    ]
    for name, tree, note, title in itertools.product(*cells):
        file = io.StringIO()
        rows = [["name", "tree", title], [name, tree, note], ["z", TWO, note], [name, tree, ""]]
        quoting = csv.QUOTE_ALL if separator == ";" else csv.QUOTE_MINIMAL
        csv.writer(file, delimiter=separator, quoting=quoting).writerows(rows)
        text = file.getvalue().replace("\r", "").replace("\n", line_end)
        assert (topologies(text), names(text)) == ([ONE, TWO, ONE], ["x y", "z", "x y"]), text


def test_stray_quotes_hide_no_row():
    text = f'name\ttree\tnote\nx\t{ONE};\t"long\ny\t{TWO};\t\nz\t{ONE};\t5"\n'
    assert topologies(text) == [ONE, TWO, ONE]
    text = f'name,tree,note\nx,"{ONE};","see\nalso (a, b)"\n'
    assert "line 3, column 1" in topologies(text)[1]
    assert "its double quotes do not pair up" in topologies(text)[1]


@pytest.mark.parametrize("quotes", ["''", '""', "‘’", "“”"])
@pytest.mark.parametrize("label", ["0\t(a,b)\t1", "x\t1\t(a,b);", "O'Hara\t(a,b)\t"])
@pytest.mark.parametrize("ending", [";", " :1;", "[note];"])
def test_a_quoted_leaf_is_no_row(quotes, label, ending):
    spelled = label.replace("'", "\\'") if quotes == "''" else label
    assert topologies(quotes[0] + spelled + quotes[1] + ending) == [label]


def test_lines_above_a_table_are_skipped_with_a_warning():
    text = f"My genes\t\t\n\ngene\tsites\ttree\n\t(bp)\t\nx\t9\t{ONE};\n\t8\t{TWO};\n"
    with pytest.warns(UserWarning, match="the 3 lines above line 5, column 1 hold no tree"):
        assert (topologies(text), names(text)) == ([ONE, TWO], ["x", ""])


def test_a_trace_with_a_burnin():
    rows = [f"{10 * row}\t-12.5\t{tree};\n" for row, tree in enumerate([ONE, ONE, ONE, TWO])]
    result = rv.matrix("Iteration\tPosterior\tpsi\n" + "".join(rows), burnin=0.5, jobs=1)
    assert list(result.names) == ["Iteration_20", "Iteration_30"]
    assert result.upper[0][1] == 2


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "form",
    [
        "2\n{};\n{};",
        "4 2\n{};\n{};",
        "   4\t2  \r\n\r\n{}\r\n{}\r\n",
        "4 1\n{};\n4 1\n{};",
        "1\n{};\n2\n[&R] {};",
        "2\nx: {};\ny: {};",
    ],
)
def test_a_count_line(form):
    assert topologies(form.format(ONE, TWO)) == [ONE, TWO]


def test_a_count_that_is_wrong_gets_a_warning():
    with pytest.warns(UserWarning, match="number of trees as 3, but holds 2"):
        assert topologies(f"4 3\n{ONE};\n{TWO};") == [ONE, TWO]


def test_a_number_with_a_semicolon_is_a_leaf():
    assert topologies("3;\n(1,2);\n4\n") == ["3", "(1,2)", "4"]
