"""Importing point tables."""

import gzip

import numpy as np
import pytest
from medical_files import assert_same, ring, rings, run_import
from scipy.spatial.transform import Rotation

TUBE = rings([0, 2, 4.5], count=12)


def lines(row, contours=TUBE, between=()):
    """`row` is a format of x, y, z, the contour c, the point's index n and its index i within c."""
    made, n = [], 0
    for c, contour in enumerate(contours):
        made += [line.format(c=c) for line in between] if c else []
        for i, (x, y, z) in enumerate(contour):
            made.append(row.format(x=x, y=y, z=z, c=c, n=n + i, i=i))
        n += len(contour)
    return made


def table(row, *top, end="\n", **keywords):
    return end.join([*top, *lines(row, **keywords), ""])


PLAIN = table("{x},{y},{z}", "x,y,z")
COMMAS = str.maketrans(".", ",")


@pytest.fixture
def load(stackloft, tmp_path):
    def run(content, *options, expect=0):
        (tmp_path / "t.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        return run_import(stackloft, tmp_path, tmp_path / "t.csv", *options, expect=expect)

    return run


SILENT = {
    "plain": PLAIN,
    "no header": table("{x},{y},{z}"),
    "no last newline": PLAIN.strip(),
    "tabs": table("{x}\t{y}\t{z}", "X\tY\tZ"),
    "aligning tabs": table("{x}\t\t{y}\t{z}"),
    "spaces": table("  {x:9.4f} {y:9.4f} {z:9.4f} ", "  x  y  z"),
    "bars": table("{x} | {y} | {z}"),
    "comma and space": table("{x}, {y}, {z}", "x, y, z"),
    "decimal commas": table("{x};{y};{z}", "x;y;z").translate(COMMAS),
    "decimal commas and spaces": table("{x} {y} {z}").translate(COMMAS),
    "quoted decimal commas": table('"{x}"|"{y}"|"{z}"').translate(COMMAS).replace("|", ","),
    "quoted text": table('{x},"a, ""b""\nc",{y},{z}', '"x","note","y","z"'),
    "CRLF": PLAIN.replace("\n", "\r\n"),
    "CR": PLAIN.replace("\n", "\r"),
    "CR CR LF": PLAIN.replace("\n", "\r\r\n"),
    "double spacing": PLAIN.replace("\n", "\n\n"),
    **{e: ("\ufeff" + PLAIN).encode(e) for e in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le")},
    "UTF-16 unmarked": PLAIN.encode("utf-16-be"),
    "code page": table("{x};{y};{z}", "Größe", "x;y;z").encode("cp1252"),
    "gzip": gzip.compress(PLAIN.encode()),
    "sep=": table("{x}:{y}:{z}", "sep=:", "x:y:z"),
    "title": table("{x},{y},{z}", "Heart, 12 March 2024,,", ",,", "", "x,y,z", ""),
    "title without header": table("{x} {y} {z}", "Points in x y z of scan 12 3 2024", "36"),
    "settings": table("{x},{y},{z}", "spacing,1,1,2.5", "", "x,y,z"),
    "comments": table("{x} {y} {z} # mm", "# made by hand", "% x and y", between=["// next {c}"]),
    "header in a comment": table("{z} {x} {y}", "# z x y"),
    "header with its own separator": table("{z} {x} {y}", "# z,x,y"),
    "header after a word": table("{z} {x} {y}", "% columns: z x y"),
    "trailing separators": table("{x},{y},{z},,", "x,y,z,,"),
    "empty first column": table(",{x},{y},{z}", ",x,y,z"),
    "empty first column, no header": table(",{x},{y},{z}"),
    "other order": table("{z},{c},{y},{x}", "Pos Z,slice_id,PosY,x-coordinate"),
    "pandas index": table("{n},{x},{y},{z}", ",x,y,z"),
    "point ids": table("{i},{x},{y},{z}", "id,x,y,z"),
    "point labels": table("F-{n},{x},{y},{z}", "label,x,y,z"),
    "contour labels": table("slice {c},{x},{y},{z}", "name,x,y,z"),
    "R row names": table('"{n}" {x} {y} {z}', '"x" "y" "z"'),
    "ParaView": table("{x},{y},{z}", '"Points:0","Points:1","Points:2"'),
    "one id, z changes": table("7,{x},{y},{z}", "id,x,y,z"),
    "blank lines": table("{x},{y},{z}", between=["", ",,"]),
    "exponents": table("{x:+.6E} {y:.6e} {z}").replace("E", "D").replace("-", "\u2212"),
}
NOTED = {
    "id first": (table("{c}\t{x}\t{y}\t{z}"), "taken as contour, x, y, z"),
    "id last": (table("{x} {y} {z} {c}"), "taken as x, y, z, contour"),
    "index first": (table("{n},{x},{y},{z}"), "taken as unused, x, y, z"),
    "id and index": (table("{c}.0,{i},{x},{y},{z}"), "taken as contour, unused, x, y, z"),
    "pandas numbers": (table("{n},{x},{y},{z}", ",0,1,2"), "taken as unused, x, y, z"),
    "unknown headings": (table("{x},{y},{z}", "a,b,c"), "the headings leave doubt"),
    "unknown label": (table("{c},{x},{y},{z}", "Phase,x,y,z"), "taken as unused, x, y, z"),
    "captions": (table("{x} {y} {z}", between=["Slice {c}"]), "2, the first being line 13"),
    "header again": (table("{x},{y},{z}", "x,y,z", between=["x,y,z"]), "left out"),
    "NaN rows": (table("{x},{y},{z}", between=["NaN,NaN,NaN"]), "left out"),
    "footer": (PLAIN + "\nExported by hand\n", "left out"),
    "stray blank": ("\n".join(np.insert(PLAIN.split("\n"), [2, 23], "")), "do not end it: 2"),
}


@pytest.mark.parametrize("case", [*SILENT, *NOTED])
def test_tables_as_people_save_them(load, case):
    content, note = NOTED.get(case) or (SILENT[case], None)
    found = load(content)
    assert_same(found.stacks["t"], TUBE)
    assert note in found.said if note else "note" not in found.said
    assert not {"units", "tolerance", "caps", "axes"} & set(found.attributes)


ROUND = ring(0, count=12)
ARCH = ring(0, count=40)[:21]  # closed by one long edge
PIECES = {
    "concentric": ([ROUND, ring(0, 9.5, 12)], False),
    "side by side": ([ROUND, ring(0, 1, 12, x=10.5)], False),
    "a point far off": ([ROUND, np.array([[40.0, 0, 0]])], False),
    "halves": ([ROUND[:6], ROUND[6:]], True),
    "a triangle cut off": ([ROUND[:9], ROUND[9:]], True),
    "concentric arches": ([ARCH, (0.9 * ARCH[::-1]).round(4)], True),
    "a point beside an outline": ([ROUND, np.add(ROUND[-1:], [1, 0, 0])], True),
    "a point beside an arch": ([ARCH, ARCH[-1:] - [1, 0, 0]], True),
}


@pytest.mark.parametrize("row", ["{x},{y},{z},", "{x},{y},{z},7"])
@pytest.mark.parametrize("case", PIECES)
def test_a_blank_line_parts_what_could_be_two_contours(load, case, row):
    pieces, doubtful = PIECES[case]
    contours = pieces + rings([2, 4])
    header = "x,y,z,contour" if "7" in row else "x,y,z"
    found = load(table(row, header, contours=contours, between=[""]))
    assert_same(found.stacks["t"], contours)
    note = f"seems to go on: 1, the first being line {len(pieces[0]) + 2}"
    assert note in found.said if doubtful else "note" not in found.said


@pytest.mark.parametrize("cut", [1, 2, 10, 11])
def test_points_that_only_close_an_outline_stay_in_it(load, cut):
    found = load(table("{x},{y},{z}", contours=[ROUND[:cut], ROUND[cut:], *TUBE[1:]], between=[""]))
    assert_same(found.stacks["t"], TUBE)
    assert f"do not end it: 1, the first being line {cut + 1}" in found.said


def test_a_repeated_first_point_stays_in_its_outline(load):
    found = load(table("{x},{y},{z}", contours=[ROUND, ROUND[:1], *TUBE[1:]], between=[""]))
    assert_same(found.stacks["t"], [np.r_[ROUND, ROUND[:1]], *TUBE[1:]])
    assert "do not end it: 1, the first being line 13" in found.said


def test_a_blank_line_within_a_tilted_outline_is_noted(load):
    pieces = [ROUND[:6], ROUND[6:], *TUBE[1:]]
    tilted = [Rotation.from_euler("x", 30, degrees=True).apply(c).round(4) for c in pieces]
    found = load(table("{x},{y},{z}", contours=tilted, between=[""]))
    assert "seems to go on" in found.said
    assert "the first being line 7" in found.said


REFUSED = {
    "empty": ("", "it is empty"),
    "binary": (b"PK\3\4\0\0" + bytes(range(256)), "a spreadsheet must be saved as CSV"),
    "only a header": ("x,y,z\n", "no points"),
    "two columns": (table("{x},{y}"), "no rows of three numbers"),
    "no z": (table("{x},{y},{c}", "x,y,slice"), "none of its 3 columns is named z"),
    "two x": (table("{x},{x},{y},{z}", "x_px,x_mm,y,z"), "whether column 1 or 2 is x"),
    "five columns": (table("{x},{y},{z},{y},{x}"), "ambiguous which of its 5 columns"),
    "four columns": (table("{x},{y},{x},{z}"), "ambiguous which of its 4 columns"),
    "commas for both": (PLAIN.translate(COMMAS), "line 2 has 6 fields, but the table has 3"),
    "commas for both, no header": (table("{x},{y},{z}").translate(COMMAS), "ambiguous"),
    "both marks": (table("{x};{y};{z}").replace(".", ",", 1), "decimal mark is ambiguous"),
    "thousands": ("900\t1,200\t0\n1,100\t950\t0\n800\t700\t0\n", "'1,200' is ambiguous"),
    "a word": (PLAIN.replace("9.95,", "n/a,", 1), "line 2: x is 'n/a'"),
    "a word at first": (table("{x},{y},{z}").replace("9.95,", "n/a,", 1), "line 1: x is 'n/a'"),
    "a cell error": (PLAIN.replace("9.95,", "#REF!,", 1), "line 2: x is '#REF!'"),
    "an empty cell": (PLAIN.replace("9.95,", ",", 1), "line 2 has no x"),
    "overflow": (PLAIN.replace("9.95,", "1e999,", 1), "not a finite number"),
    "cut short": (PLAIN + "1.5,2", "line 38 has no z"),
    "totals": (table("{c},{x},{y},{z}", "slice,x,y,z") + "Sum,1,2,3", "the contour is 'Sum'"),
    "z wanders": (table("{x},{y},{n}", "x,y,z"), "where the contours from line 2 on end"),
    "interleaved": (table("{i},{x},{y},{z}", "contour,x,y,z"), "would have under 3 points"),
    "pixels": (table("{x},{y},{z}", "x [px],y [px],z [mm]"), "mix the units px and mm"),
}


@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_table_is_refused_with_the_cause(load, case):
    content, cause = REFUSED[case]
    found = load(content, expect=1)
    assert cause in found.said
    assert found.stacks is None


@pytest.mark.parametrize("row", ["{c},{x},{y},{z}", "{x},{y},{z}"])
@pytest.mark.parametrize("degrees", [0.5, 30, 90])
def test_tilted_contours_stay_whole(load, row, degrees):
    turn = Rotation.from_euler("x", degrees, degrees=True)
    tilted = [turn.apply(c).round(2) for c in rings([0, 2, 4], count=200)]
    text = table(row, contours=tilted, between=[] if "c" in row else [""])
    found = load(text)
    assert_same(found.stacks["t"], tilted)
    assert "seems to go on" not in found.said


def test_sections_across_x(load):
    turned = [c[:, ::-1] for c in TUBE]
    found = load(table("{x},{y},{z}", contours=turned))
    assert_same(found.stacks["t"], turned)
    assert "taken to end where x changes" in found.said


def test_a_large_plain_number_shows_that_thousands_are_not_set_off(load):
    found = load("2382;9.933;0\n1995;41.773;0\n1321;49.003;0\n")
    assert found.stacks["t"][0][0].tolist() == [2382, 9.933, 0]


@pytest.mark.parametrize("row", ["{c},{x},{y},{z}", "0,{x},{y},{z}"])
def test_several_contours_on_a_slice(load, row):
    contours = [c for z in (0, 1) for c in (ring(z), ring(z, 9)[::-1], ring(z, 2, 4, x=13))]
    text = table(row, "contour,x,y,z", contours=contours, between=[] if "c" in row else [""])
    assert_same(load(text).stacks["t"], contours)


@pytest.mark.parametrize("header", [["organ;slice;x;y;z"], ["name;id;x;y;z"], []])
def test_a_column_of_stack_names(load, header):
    small = rings([0, 2, 4.5], radius=3)
    rows = list(header)
    for c in range(3):
        rows += lines(f'"Lung; ""L""";{c};{{x}};{{y}};{{z}}', TUBE[c : c + 1])
        rows += lines(f"Cœur;{c};{{x}};{{y}};{{z}}", small[c : c + 1])
    found = load("\n".join(rows).encode("cp1252"))
    assert list(found.stacks) == ['t/Lung; "L"', "t/Cœur"]
    assert_same(found.stacks["t/Cœur"], small)
    assert "read as Windows-1252" in found.said
    assert list(load("\n".join(rows), "--roi", "lung*").stacks) == ['t/Lung; "L"']


def test_merged_cells_carry_on(load):
    rows = lines(",,{x},{y},{z}")
    rows[0], rows[12] = "a,1" + rows[0][1:], ",2" + rows[12][1:]
    assert_same(load("\n".join(["roi,contour,x,y,z", *rows])).stacks["t/a"], TUBE)


@pytest.mark.parametrize(
    ("top", "units", "scale"),
    [
        (["x (mm),y (mm),z (mm)"], "mm", 1),
        (["X_cm,Y_cm,Z_mm"], "cm", [1, 1, 0.1]),
        (["x in µm,y in µm,z in µm"], "um", 1),
        (["x,y,z", "[m],[m],[m]"], "m", 1),
    ],
)
def test_units_in_headers(load, top, units, scale):
    found = load(table("{x},{y},{z}", *top), "--units", "ft")
    assert found.attributes["units"] == units
    assert_same(found.stacks["t"], [c * scale for c in TUBE], within=1e-15)


def test_units_between_spaces(load):
    found = load(table("{z} {x} {y}", "z (cm)  x (cm)  y (cm)"))
    assert found.attributes["units"] == "cm"
    assert_same(found.stacks["t"], TUBE)


def test_options_settle_what_the_table_does_not(load):
    text = table("{y}~{z}~Сердце~{x}~{c}~{x}", "b~c~что~a~k~x").encode("cp1251")
    options = ["--separator", "~", "--encoding", "cp1251", "--units", "inch"]
    for columns in ("a,b,c,stack=что,contour=k", "x=4,y=1,z=2,stack=3"):
        found = load(text, *options, "--columns", columns)
        assert_same(found.stacks["t/Сердце"], TUBE)
        assert found.attributes["units"] == "in"
    assert "no column 'w'" in load(PLAIN, "--columns", "z=w", expect=1).said
    assert_same(load(REFUSED["five columns"][0], "--columns", "5,4,3").stacks["t"], TUBE)
    for mark, x in (("point", 1100), ("comma", 1.1)):
        assert load(REFUSED["thousands"][0], "--decimal", mark).stacks["t"][0][1, 0] == x


@pytest.mark.parametrize(
    "option",
    ["columns=w=1", "columns=x=0", "separator=ab", "separator=", "units=cubit", "encoding=none"],
)
def test_wrong_options(load, option):
    assert "--" + option.split("=")[0] in load(PLAIN, "--" + option, expect=2).said
