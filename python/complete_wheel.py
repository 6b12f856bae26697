"""Adds to an unpacked wheel what auditwheel leaves out: DCMTK's dictionaries, and the licence of
every library in it. Both come from the Debian packages that the libraries came from."""

import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

# These are compiled in, and so are not among the wheel's files.
COMPILED_IN = ["libopenblas.a", "liblapacke.a", "include/xxhash.h"]
COMMON_LICENCES = Path("/usr/share/common-licenses")
HEADING = """\
This wheel holds the libraries below, from packages of {system}.
NAME.txt beside this file has the copyright and licence of each, and common/ the licences that
those refer to. `apt-get source NAME=VERSION` gives the source. The shared libraries are separate
files in stackloft.libs/, and may be replaced.

"""


def dpkg_query(*arguments: str) -> str:
    command = ["dpkg-query", *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def owners(file_name: str) -> dict[str, Path]:
    """The installed packages that have a file of this name, and where."""
    lines = dpkg_query("--search", f"*/{file_name}").splitlines()
    return {package: Path(path) for package, path in (line.split(": ") for line in lines)}


def original_name(library: Path) -> str:
    """auditwheel puts a digest into each name, as in libgeos-0123abcd.so.3."""
    return re.sub(r"(-[0-9a-f]{8})+(?=\.)", "", library.name, count=1)


def add_dictionaries(wheel: Path) -> None:
    """Those that DCMTK was built to load."""
    (configuration,) = owners("dcmtk/config/osconfig.h").values()
    paths = re.findall(r'#define DCM_DICT_DEFAULT_PATH "(.*)"', configuration.read_text())[0]
    for path in paths.split(":"):
        shutil.copy(path, wheel / "stackloft_command")


def add_licences(wheel: Path) -> None:
    (information,) = wheel.glob("*.dist-info")
    folder = information / "licenses/bundled"
    (folder / "common").mkdir(parents=True)
    sources: dict[str, set[str]] = {}
    for name in [*map(original_name, wheel.glob("stackloft.libs/*")), *COMPILED_IN]:
        for package in owners(name):
            source = dpkg_query("--show", "-f", "${source:Package}=${source:Version}", package)
            sources.setdefault(source, set()).add(name)
            text = Path("/usr/share/doc", package.partition(":")[0], "copyright").read_bytes()
            (folder / f"{source.partition('=')[0]}.txt").write_bytes(text)
            for licence in COMMON_LICENCES.iterdir():
                if bytes(licence) in text:
                    shutil.copy(licence, folder / "common")
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    lines = [f"{source}: {', '.join(sorted(names))}\n" for source, names in sorted(sources.items())]
    (folder / "README").write_text(HEADING.format(system=system) + "".join(lines))


if __name__ == "__main__":
    add_dictionaries(Path(sys.argv[1]))
    add_licences(Path(sys.argv[1]))
