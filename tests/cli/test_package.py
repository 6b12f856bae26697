"""What `cmake --install` gives, and the examples. tests/package/run.sh tries the .deb."""

import re
import sys

import numpy as np
import pytest
from conftest import ROOT, output, sanitizer_flags
from layouts import load_fitted

INCLUDE = ROOT / "host/include"

# The examples' vase has the radius 30 + 10 sin(2 pi z / 100), for z from 0 to 100.
VOLUME = np.pi * (30**2 + 10**2 / 2) * 100
SLOPE = 2 * np.pi * 10 / 100


def number_after(word, text):
    return float(re.search(rf"{word} ([^\s,]+)", text)[1])


@pytest.fixture(scope="module")
def prefix(build, tmp_path_factory):
    """An installation that has been moved."""
    folder = tmp_path_factory.mktemp("package")
    output("cmake", "--install", build, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


def test_the_library_exports_its_headers_and_nothing_else(prefix):
    [library] = prefix.rglob("libstackloft.so")
    text = "".join(header.read_text() for header in (prefix / "include").rglob("*.h"))
    text = re.sub(r"/\*.*?\*/|^typedef [^;{]*;", "", text, flags=re.S | re.M)
    released = (ROOT / "host/package/functions-1.0.txt").read_text().split()
    expected = dict.fromkeys(re.findall(r"\b(sl_\w+)\(", text), "1.1")
    expected |= dict.fromkeys(released, "1.0")
    exported = output("nm", "--dynamic", "--defined-only", "--format=just-symbols", library).split()
    assert {name for name in exported if not name.startswith("STACKLOFT_")} == {
        f"{name}@@STACKLOFT_{node}" for name, node in expected.items()
    }
    assert "soname: [libstackloft.so.1]" in output("readelf", "--dynamic", library, LC_ALL="C")


@pytest.mark.parametrize("language", [["c", "-std=c99"], ["c++", "-std=c++11"]])
def test_each_header_is_installed_and_stands_alone(prefix, language):
    strict = "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror"
    include = prefix / "include"
    headers = [include / path.relative_to(INCLUDE) for path in INCLUDE.rglob("*.h")]
    output("cc", "-x", *language, *strict, "-I", include, *headers)


def test_the_man_page_has_every_word_of_the_help(prefix, stackloft):
    page = prefix / "share/man/man1/stackloft.1"
    assert output("sh", "-c", 'man --warnings -l "$0" 2>&1 >/dev/null', page) == ""
    shown = " ".join(output("man", "-l", page, MANWIDTH="1000", LC_ALL="C").split())
    commands = re.findall(r"^  (\w+) ", stackloft("--help").stdout, flags=re.M)
    assert "fit" in commands
    for command in commands:
        text = re.sub("Usage:|Options:", "", stackloft(command, "--help").stdout)
        assert " ".join(text.split()) in shown


def test_the_c_example(prefix, build, tmp_path):
    flags = " ".join(sanitizer_flags(build))
    example = prefix / "share/doc/stackloft/docs/examples/c"
    output("cmake", "-S", example, "-B", tmp_path, CMAKE_PREFIX_PATH=str(prefix), CFLAGS=flags)
    output("cmake", "--build", tmp_path)
    said = output(tmp_path / "vase", tmp_path / "vase.h5")
    assert number_after("volume", said) == pytest.approx(VOLUME, rel=1e-3)
    assert number_after("radius", said) == pytest.approx(30, abs=0.01)
    assert number_after("slope", said) == pytest.approx(SLOPE, abs=0.01)
    assert load_fitted(tmp_path / "vase.h5")["vase"].volume == pytest.approx(VOLUME, rel=1e-3)


def test_the_python_example(prefix):
    example = prefix / "share/doc/stackloft/docs/examples/python/vase.py"
    said = output(sys.executable, example, PATH=str(prefix / "bin"))
    assert number_after("volume", said) == pytest.approx(VOLUME, rel=1e-3)
    assert number_after("radius", said) == pytest.approx(30, abs=0.01)
    assert number_after("miss", said) < 1e-9
