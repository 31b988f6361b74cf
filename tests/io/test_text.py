"""Edge lists and distance tables, as people and their programs really write them."""

import gzip
import io
import unicodedata
from contextlib import nullcontext
from math import inf

import numpy as np
import openpyxl
import pytest

from semiring import (
    Boolean,
    DistanceFlow,
    InputError,
    MaxMin,
    MinPlus,
    SemiringWarning,
    read_graph,
)

pytestmark = pytest.mark.usefixtures("either_way")  # the careful reader, and the compiled one

CLEAN = "source,target,cost\nZürich,Bern,1.5\nBern,Genève,1200\nGenève,Zürich,0\n"
EDGES = [("Zürich", "Bern", 1.5), ("Bern", "Genève", 1200), ("Genève", "Zürich", 0)]
TABLE = ",Köln,Bonn,Essen\nKöln,0,27.5,70\nBonn,28,0,95\nEssen,71,96,0\n"
DISTANCES = [[inf, 27.5, 70], [28, inf, 95], [71, 96, inf]]


def read(content, **options):
    stream = io.BytesIO(content if isinstance(content, bytes) else content.encode())
    return read_graph(stream, **options)


def entries(content, **options):
    return list(read(content, **options).matrix(MinPlus()).entries())


def each_row(text, change):
    return "".join(",".join(change(line.split(","))) + "\n" for line in text.splitlines())


def workbook(text, cover=False):
    book = openpyxl.Workbook()
    if cover:
        book.active.append(["Read me"])
    sheet = book.create_sheet() if cover else book.active
    for line in text.splitlines():
        sheet.append([float(x) if x[:1].isdigit() else x or None for x in line.split(",")])
    book.save(stream := io.BytesIO())
    return stream.getvalue()


FORMS = {
    "byte-order mark": lambda t: t.encode("utf-8-sig"),
    "UTF-16": lambda t: t.encode("utf-16"),
    "UTF-16 with no mark": lambda t: t.encode("utf-16-be"),
    "decomposed accents": lambda t: t[:20] + unicodedata.normalize("NFD", t[20:]),
    "CR": lambda t: t.replace("\n", "\r"),
    "CRLF": lambda t: t.replace("\n", "\r\n"),
    "no last line end": str.rstrip,
    "gzip": lambda t: gzip.compress(t.encode()),
    "xlsx": workbook,
    "xlsx behind a cover sheet": lambda t: workbook(t, cover=True),
    "tabs": lambda t: t.replace(",", "\t"),
    "white space": lambda t: t.replace(",", "   "),
    "semicolons and decimal commas": lambda t: t.replace(",", ";").replace(".", ","),
    "Excel's hint": lambda t: "sep=;\n" + t.replace(",", ";"),
    "quotes": lambda t: each_row(t, lambda cells: [f'"{cell}"' for cell in cells]),
    "spaces": lambda t: each_row(t, lambda cells: [f" {cell} " for cell in cells]),
    "capital headers": lambda t: t[:18].upper() + t[18:] if t == CLEAN else t[:16].upper() + t[16:],
    "title": lambda t: "Roads of the region\n\n" + t,
    "comments": lambda t: "# made by hand, in 2020\n% and checked\n" + t + "# the end\n",
    "empty rows": lambda t: t.replace("\n", "\n\n,,\n"),
    "trailing separators": lambda t: t.replace("\n", ",\n"),
    "extra column": lambda t: t.replace("\n", ",x\n").replace(",x\n", ",notes\n", 1),
}


@pytest.mark.parametrize("form", FORMS)
def test_an_edge_list_in_any_form(form):
    assert entries(FORMS[form](CLEAN)) == EDGES


@pytest.mark.parametrize("form", FORMS)
def test_a_distance_table_in_any_form(form):
    A = read(FORMS[form](TABLE)).matrix(MinPlus())
    assert (A.labels, A.to_numpy().tolist()) == (("Köln", "Bonn", "Essen"), DISTANCES)


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("1200", '"1,200"'),
        CLEAN.replace("1200", "1 200"),
        CLEAN.replace("1200", "1.2e3"),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
        CLEAN.partition("\n")[2],
        each_row(CLEAN, reversed),
        each_row(CLEAN, lambda cells: ["id" if cells[0] == "source" else "7", *cells]),
        CLEAN.replace("cost", "cost,remark").replace("5\n", "5,\n").replace("0\n", "0,fine\n"),
        *(
            CLEAN.replace("source,target", names)
            for names in ("from,to", "src,dst", "from_node_id,to_node_id", "Origin,Destination")
        ),
    ],
)
def test_more_forms_of_an_edge_list(text):
    assert entries(text) == EDGES


def test_a_table_whose_labels_are_not_first():
    A = read(each_row(TABLE, lambda cells: [*cells[1:], cells[0] or "city"])).matrix(MinPlus())
    assert A.to_numpy().tolist() == DISTANCES


@pytest.mark.parametrize("page", ["cp1252", "cp1250", "cp1251"])
def test_a_code_page_is_guessed_aloud(page):
    name = {"cp1252": "Genève", "cp1250": "Łódź", "cp1251": "Москва"}[page]
    content = f"from,to,km\n{name},B,2\n".encode(page)
    with pytest.warns(SemiringWarning, match=f"line 2.*{page}.*encoding=") as caught:
        assert entries(content) == [(name, "B", 2)]
    assert caught[0].filename == __file__
    assert entries(content, encoding=page) == [(name, "B", 2)]


@pytest.mark.parametrize("label", ["007", "NA", "nan", "c#", "1e3", "+7", "New York", "inf"])
def test_labels_are_the_files_own(label):
    may_be_missing = label in ("NA", "nan")
    with (
        pytest.warns(SemiringWarning, match="read as a vertex") if may_be_missing else nullcontext()
    ):
        graph = read("from,to,cost\n" + "7,8,1\n" * 300 + f"{label},7,2\n8,7,3\n")
    assert set(graph.vertices) == {label, "7", "8"}


@pytest.mark.parametrize("word", ["inf", "∞", "Infinity", "+INF"])
def test_infinity(word):
    assert read(f"u,v,capacity\n1,2,{word}\n2,1,3\n").matrix(MaxMin()).at[1, 2] == inf


def test_large_integers_are_exact():
    assert entries(f"1 2 {2**63 + 1}\n2 1 5\n") == [(1, 2, 2**63 + 1), (2, 1, 5)]


def test_a_column_marks_undirected_edges():
    text = "Source,Target,Type,Weight\na,b,Undirected,1\nb,c,Directed,2\n"
    assert entries(text) == [("a", "b", 1), ("b", "a", 1), ("b", "c", 2)]
    assert len(entries(text, directed=True)) == 2
    assert len(entries(text, directed=False)) == 4


def test_which_column_each_semiring_takes():
    graph = read("from,to,capacity,distance\na,b,5,0\n")
    assert graph.matrix(MinPlus()).at["a", "b"] == 0
    assert graph.matrix(MaxMin()).at["a", "b"] == 5
    assert graph.matrix(DistanceFlow()).at["a", "b"] == ((0, 5),)
    assert graph.matrix(Boolean()).at["a", "b"] is True
    assert graph.matrix(MinPlus(), "CAPACITY").at["a", "b"] == 5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("from,to,cost\na,b,1\nb,c,1,234\n", r'line 3: 4 fields where 3.*"1,234"'),
        ("from;to;cost\na;b;1,234\n", r"line 2.*could be 1234 or 1\.234.*decimal="),
        ("from,to,toll,speed\na,b,1,2\n", "weight=NAME. The columns are toll, speed"),
        ("from,to,cost\na,b,1\nb,c,\n", r"line 3.*'cost'.*blank.*missing="),
        ("from,to,cost\na,b,1\nb,c,NaN\n", r"line 3.*NaN"),
        ("from,to,cost\na,b,1\nb,c,far\n", r"line 3.*'far' is not a real number"),
        ("from,to,cost,lanes\na,b,1 km,2\n", r"line 2.*'1 km' is not a real number"),
        ("from,to,cost\na,b,1\nb,c", r"line 3.*cut short"),
        ("from,to,cost\na,b,1\n,c,2\n", r"line 3.*blank"),
        ('from,to,cost\na,b,1\n"b,c,2\n', r"line 3.*quoted field"),
        (CLEAN + CLEAN, "line 5: the header comes again"),
        ("x,y,z,w\n1,2,3,4\n5,6,7,8\n", "endpoints="),
        (TABLE.rpartition("Essen")[0], "must be square"),
        (CLEAN.encode() + b"B\xe4le,Bern,2\n", "line 5: this is not UTF-8"),
        (gzip.compress(CLEAN.encode())[:-9], "damaged or cut short"),
        (workbook(CLEAN)[:-99], "not a whole xlsx"),
        ("1\n2\n3\n", "line 1: an edge needs two fields"),
        ('{"nodes": []}', "JSON"),
        ("", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_what_is_unclear_or_broken_is_refused_with_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        entries(content)


def test_the_options_settle_it():
    assert entries("from;to;cost\na;b;1,234\n", decimal=",") == [("a", "b", 1.234)]
    assert entries("from;to;cost\na;b;1,234\n", decimal=".") == [("a", "b", 1234)]
    assert entries("x,y,z\n1,2,3\n", endpoints=("z", "x")) == [(3, 1, 2)]
    blank = read("from,to,cost\na,b,1\nb,c,\n")
    assert len(blank.matrix(MinPlus(), missing="skip").entries()) == 1
    assert blank.matrix(MinPlus(), missing=9).at["b", "c"] == 9


def test_a_table_says_how_it_read_blanks_and_zeros():
    with pytest.warns(
        SemiringWarning, match="1 blank cell as no edge.*1 zero as edges of weight 0"
    ):
        A = read(TABLE.replace("27.5", "").replace("95", "0")).matrix(MinPlus())
    assert [A.at["Köln", "Bonn"], A.at["Bonn", "Essen"]] == [inf, 0]


def test_names_that_differ_only_in_case_are_pointed_out():
    with pytest.warns(SemiringWarning, match="'Bern' and 'BERN'"):
        assert len(read(CLEAN + "BERN,Genève,1\n").vertices) == 4


def test_standard_input_and_a_missing_file(monkeypatch, tmp_path):
    monkeypatch.setattr("sys.stdin", io.StringIO(CLEAN))
    assert len(read_graph("-").edges) == 3
    with pytest.raises(InputError, match="no such file"):
        read_graph(tmp_path / "absent.csv")


def rows_of(text):
    return text.replace(" / ", "\n") + "\n"


SQUARE = [[inf, 3, 9, 7], [3, inf, 4, 2], [9, 4, inf, 1], [7, 2, 1, inf]]


@pytest.mark.filterwarnings("ignore:.*blank cell")
@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("0 3 9 7 / 3 0 4 2 / 9 4 0 1 / 7 2 1 0", range(4)),
        ("0,1,2,3 / 0,3,9,7 / 3,0,4,2 / 9,4,0,1 / 7,2,1,0", range(4)),
        (",A,B,C,D / 1,0,3,9,7 / 2,3,0,4,2 / 3,9,4,0,1 / 4,7,2,1,0", "ABCD"),
        ("0 / 3 0 / 9 4 0 / 7 2 1 0", range(4)),
        ("A,0,3,9,7 / B,3,0,4,2 / C,9,4,0,1 / D,7,2,1,0", "ABCD"),
        ("A,B,C,D / 0,3,9,7 / 3,0,4,2 / 9,4,0,1 / 7,2,1,0", "ABCD"),
        ("A B C D / A 0 3 9 7 / B 3 0 4 2 / C 9 4 0 1 / D 7 2 1 0", "ABCD"),
        (",A,B,C / B,3,, / C,9,4, / D,7,2,1", "ABCD"),
        (",,To,,, / ,,A,B,C,D / From,A,0,3,9,7 / ,B,3,0,4,2 / ,C,9,4,0,1 / ,D,7,2,1,0", "ABCD"),
        (",X1,X2,X3,X4 / 1,0,3,9,7 / 2,3,0,4,2 / 3,9,4,0,1 / 4,7,2,1,0", range(1, 5)),
        (",0,1,2,3 / 0,0,3,9,7 / 1,3,0,4,2 / 2,9,4,0,1 / 3,7,2,1,0", range(4)),
    ],
)
@pytest.mark.parametrize("format", [None, "table"])
def test_the_layouts_of_a_table(text, labels, format):
    A = read(rows_of(text), format=format, directed=False).matrix(MinPlus())
    assert (A.labels, A.to_numpy().tolist()) == (tuple(labels), SQUARE)


@pytest.mark.parametrize("n", [4, 30, 250])
def test_a_symmetric_table_from_numpy(n):
    points = np.random.default_rng(n).random(n)
    np.savetxt(stream := io.StringIO(), table := abs(points - points[:, np.newaxis]))
    np.fill_diagonal(table, inf)
    assert np.array_equal(read(stream.getvalue()).matrix(MinPlus()), table)


def test_three_bare_rows_could_be_either():
    with pytest.warns(SemiringWarning, match="read as edges.*format='table'"):
        assert read(rows_of("0 1 4 / 1 0 2 / 4 2 0")).vertices == (0, 1, 2, 4)
    assert read(rows_of("0 1 4 / 1 0 2 / 4 2 0"), format="table").vertices == (0, 1, 2)


def test_a_first_row_that_counts_up_could_be_labels():
    text = rows_of("0,1,2,3 / 1,0,3,9 / 2,3,0,4 / 3,9,4,0")
    with pytest.warns(SemiringWarning, match="header=True"):
        assert read(text).vertices == (0, 1, 2, 3)
    assert read(text, header=True).vertices == (1, 2, 3)


def test_a_table_of_zeros_and_ones_marks_edges():
    with pytest.warns(SemiringWarning, match="9 zeros as no edge"):
        graph = read(rows_of("0 1 0 0 / 0 0 1 0 / 0 0 0 1 / 0 0 0 0"))
    assert graph.edges == ((0, 1), (1, 2), (2, 3))


@pytest.mark.parametrize(
    "text",
    [
        "source,target,0 / 1,2,5 / 2,3,6 / 3,1,7 / 3,2,8",
        "from,to,2020 / 1,2,5 / 2,3,6 / 3,1,7 / 3,2,8",
        ",0,1,2 / 0,1,2,5 / 1,2,3,6 / 2,3,1,7 / 3,3,2,8",
        '"","V1","V2","V3" / "1",1,2,5 / "2",2,3,6 / "3",3,1,7 / "4",3,2,8',
        '"V1" "V2" "V3" / "1" 1 2 5 / "2" 2 3 6 / "3" 3 1 7 / "4" 3 2 8',
        "from,to,cost / 1.0,2,5 / 2.0,3,6 / 3.000000e+00,1,7 / 3.0,2,8",
        "1 -> 2 5 / 2 -> 3 6 / 3 -> 1 7 / 3 -> 2 8",
        "1 2 {'weight': 5} / 2 3 {'weight': 6} / 3 1 {'weight': 7, 'x': ''} / 3 2 {'weight': 8}",
        "node1,node2,start,end,cost / 1,2,0,9,5 / 2,3,0,9,6 / 3,1,0,9,7 / 3,2,0,9,8",
        "u,v,oneway,length / 1,2,True,5 / 2,3,False,6 / 3,1,True,7 / 3,2,False,8",
    ],
)
def test_edge_lists_as_other_programs_write_them(text):
    assert entries(rows_of(text)) == [(1, 2, 5), (2, 3, 6), (3, 1, 7), (3, 2, 8)]


@pytest.mark.parametrize("comment", ["# Undirected graph: roads", "% sym positive"])
def test_a_comment_says_that_the_graph_is_undirected(comment):
    assert entries(f"{comment}\n0 1 5\n") == [(0, 1, 5), (1, 0, 5)]


def test_labels_with_spaces_need_quotes_among_white_space():
    with pytest.raises(InputError, match="in quotes"):
        read(rows_of("New York  Los Angeles  2800 / Los Angeles  San Diego  120"))


@pytest.mark.parametrize("word", ["Total", "Totals", "Grand Total", "Summe"])
def test_totals_on_both_sides_of_a_table_are_pointed_out(word):
    text = f",a,b,{word}\na,0,2,2\nb,3,0,3\n{word},3,2,5\n"
    with pytest.warns(SemiringWarning, match="if it holds totals"):
        read_graph(io.StringIO(text))
