"""How run.sh installs packages, with stand-ins for dpkg, apt and sudo."""

import shutil
import subprocess

import pytest
from conftest import ROOT

SCRIPT = ROOT / "run.sh"
DEBIAN = {
    "dpkg-query": "case $4 in have) echo installed ;; gone) echo not-installed ;; *) false ;; esac",
    "apt-get": 'echo "apt-get $*" >&2',
    "sudo": 'exec "$@"',
}


def install(folder, tools, names):
    for name in ("dirname", "realpath", "nproc", "env"):
        (folder / name).symlink_to(shutil.which(name))
    for name, text in tools.items():
        (folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / name).chmod(0o755)
    command = [shutil.which("bash"), "-euc", f'source "$1"; install_packages {names}', "-", SCRIPT]
    done = subprocess.run(command, env={"PATH": folder}, capture_output=True, text=True, check=True)
    return done.stderr.strip().splitlines()


def test_it_says_what_is_missing_and_then_installs_only_that(tmp_path):
    said = install(tmp_path, DEBIAN, "new have gone")
    assert "Installing" in said[0]
    assert said[0].endswith(": new gone")
    assert said[-1].endswith("install -y --no-install-recommends new gone")


def test_it_leaves_apt_alone_when_nothing_is_missing(tmp_path):
    assert install(tmp_path, DEBIAN, "have") == []


def test_it_says_what_to_ask_for_when_apt_fails(tmp_path):
    said = install(tmp_path, DEBIAN | {"apt-get": "exit 100"}, "new have")
    assert any(line.endswith("apt-get install new") for line in said)


def test_a_name_that_the_system_lacks_does_not_keep_the_others_out(tmp_path):
    apt = 'case "$*" in *oclgrind*) exit 100 ;; esac; echo "apt-get $*" >&2'
    said = install(tmp_path, DEBIAN | {"apt-get": apt}, "new oclgrind have other")
    assert any(line.endswith("install -y --no-install-recommends new other") for line in said)
    assert any(line.endswith("apt-get install oclgrind") for line in said)


def test_elsewhere_it_lists_the_packages(tmp_path):
    assert install(tmp_path, {}, "new have")[0].endswith("packages: new have")


@pytest.mark.parametrize("arguments", [[], ["dmeo"], ["demo", "more"]])
def test_wrong_usage(arguments):
    done = subprocess.run([SCRIPT, *arguments], capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.startswith("Usage:")
