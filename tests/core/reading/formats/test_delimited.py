"""Text split into cells."""

import pytest
from support.sheets import cells, sheets


@pytest.mark.parametrize(
    ("text", "separator", "last"),
    [
        ("id,spans (a;b),built\nA,9;,1961\nB,9;8;,1962\nC,9;8;,1963\n", None, ["C", "9;8;", "1963"]),
        ("id;length\nA;1,5\nB;2,5\nC;3,5\n", None, ["C", "3,5"]),
        ("id;length;gone\nA;1,5\nB;2,5;1990\nC;3,5\nD;4,5;1991\n", None, ["D", "4,5", "1991"]),
        ("A;1,5\nB;2,5\n", None, ["B", "2,5"]),
        ("a,b,c\n'x',1,'y'\n'Parks, Woods',2,'Peck's'\n", None, ["Parks, Woods", "2", "Peck's"]),
        ("a,b,c\n'x',1,'y'\n'z',2,Farmers'\n", None, ["z", "2", "Farmers'"]),
        ("a,b\nx,1\ny,2\nz,3\n'Parks, Woods',4\n", None, ["Parks, Woods", "4"]),
        ("a,b,c\nx,1,y\n't Zand,2,Farmers'\n", None, ["'t Zand", "2", "Farmers'"]),
        ("a:b\n1,5:2,5\n", ":", ["1,5", "2,5"]),
        ("a¦b\nx¦y\n", "¦", ["x", "y"]),
        ("  a   b\n  x y\n", " ", ["x", "y"]),
    ],
)
def test_text_is_split_by_its_content_or_as_told(text, separator, last):
    assert cells(text.encode(), separator=separator)[-1] == last


@pytest.mark.parametrize(("lines", "rows"), [(30, 5), (80, 500), (300, 20)])
@pytest.mark.parametrize("separator", [",", "\t"])
def test_a_long_preamble_does_not_set_the_width(lines, rows, separator):
    text = "gain,2\n" * lines + "time,g1,g2,g3\n" + "0.1,1,2,3\n" * rows
    grid = sheets(text.replace(",", separator).encode())[0].load()
    assert (grid.cells.shape, grid.head[lines]) == ((lines + rows + 1, 4), ["time", "g1", "g2", "g3"])
