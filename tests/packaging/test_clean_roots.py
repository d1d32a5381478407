"""The package, a clone and the image, each on a Debian 12 that has nothing else.

SMCGW_BASE_ROOT names a root to copy, for a machine whose apt or npm needs settings of its own.
CFLAGS reaches the builds. The clone is of the last commit."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
CFLAGS = os.environ.get("CFLAGS", "-O2")

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="clean roots need root")


@pytest.fixture(scope="module")
def base(run, tmp_path_factory):
    if "SMCGW_BASE_ROOT" in os.environ:
        yield os.environ["SMCGW_BASE_ROOT"]
        return
    base = tmp_path_factory.mktemp("base")
    run("mmdebstrap", "--variant=apt", "--dpkgopt=force-unsafe-io", "bookworm", base)
    yield base
    shutil.rmtree(base)


@pytest.fixture
def root(run, base, tmp_path):
    root = tmp_path / "root"
    run("cp", "-a", base, root)
    shutil.copytree(HERE / "trials", root / "trials")
    yield root
    run("rm", "-rf", "--one-file-system", root)


def test_package(run, root, package):
    shutil.copy(package, root / "tmp/smcgw.deb")
    run(HERE / "enter", root, "/trials/package")


def test_clone(run, root):
    run("git", "clone", "--bare", "--no-local", ".", root / "srv/smcgw.git")
    run(HERE / "enter", root, f"CFLAGS={CFLAGS}", "/trials/clone")


def test_image(run, base, tmp_path):
    buildah = ["buildah", "--root", tmp_path / "store", "--runroot", tmp_path / "run",
               "--storage-driver", "vfs"]
    try:
        scratch = run(*buildah, "from", "scratch").strip()
        run(*buildah, "add", scratch, base, "/")
        run(*buildah, "commit", "--rm", scratch, "base")
        run(*buildah, "bud", "--isolation", "chroot", "--format", "docker", "--pull-never",
            "--build-arg", "BASE=localhost/base", "--build-arg", f"CFLAGS={CFLAGS}",
            "-f", "deploy/Dockerfile", "-t", "smcgw", ".")
        # A network of its own, in which the image's ports are free and nobody else reaches them.
        print(run("unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc",
                  HERE / "trials/image", *buildah))
    finally:
        subprocess.run(["rm", "-rf", "--one-file-system", tmp_path / "store"])
