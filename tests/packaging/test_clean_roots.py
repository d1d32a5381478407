"""The package, a clone and the images, each on a Debian 12 that has nothing else.

SMCGW_BASE_ROOT names a root to copy, for a machine whose apt or npm needs settings of its own.
The clone is of the last commit. PYTEST_FLAGS=-s shows each trial as it goes."""

import json
import os
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
# In a network of its own, an image's ports are free and nobody else reaches them.
ALONE = ["unshare", "--net", "--pid", "--fork", "--kill-child", "--mount-proc"]

pytestmark = pytest.mark.skipif(os.geteuid() != 0, reason="clean roots need root")


def trial(*command):
    subprocess.run(command, cwd=HERE.parents[1], stdin=subprocess.DEVNULL, check=True)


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
    # Debian's installer writes this file, and no package does.
    (root / "etc/hosts").write_text(f"127.0.0.1 localhost {socket.gethostname()}\n")
    shutil.copytree(HERE / "trials", root / "trials")
    yield root
    run("rm", "-rf", "--one-file-system", root)


@pytest.fixture
def build_image(run, base, tmp_path):
    """Builds a Dockerfile as the image `tried`; returns the buildah command that finds it."""
    buildah = ["buildah", "--root", tmp_path / "store", "--runroot", tmp_path / "run",
               "--storage-driver", "vfs"]

    def build_image(dockerfile):
        scratch = run(*buildah, "from", "scratch").strip()
        run(*buildah, "add", scratch, base, "/")
        run(*buildah, "commit", "--rm", scratch, "base")
        trial(*buildah, "bud", "--isolation", "chroot", "--format", "docker", "--pull-never",
              "--build-arg", "BASE=localhost/base", "-f", dockerfile, "-t", "tried", ".")
        return buildah

    yield build_image
    run("rm", "-rf", "--one-file-system", tmp_path / "store")


def boot_with(root, name, **packages):
    for file, package in packages.items():
        shutil.copy(package, root / f"srv/{file}.deb")
    trial(HERE / "enter", root, "sh", "-exc", """
        apt-get -q update
        apt-get -qy install --no-install-recommends systemd
        for each in /srv/*.deb; do
            apt-get -qy install --no-install-recommends --download-only "$each"
        done""")
    trial(HERE / "boot", root, f"/trials/{name}")


def test_package(root, package):
    boot_with(root, "package", smcgw=package)


def test_package_at_home(root, package):
    boot_with(root, "home", smcgw=package)


def test_package_over_the_last_release(run, root, package):
    release = Path(os.environ["SMCGW_RELEASE_TREE"])
    run("make", "deb", "BUILD=build", cwd=release)
    boot_with(root, "upgrade", smcgw=package, release=next(release.glob("build/smcgw_*.deb")))


def test_clone(run, root):
    run("git", "clone", "--bare", "--no-local", ".", root / "srv/smcgw.git")
    trial(HERE / "enter", root, "/trials/clone")


def test_image(build_image):
    trial(*ALONE, HERE / "trials/image", *build_image("deploy/Dockerfile"))


def test_dahdi_image(run, build_image):
    buildah = build_image("deploy/Dockerfile.dahdi-test")
    command = json.loads(run(*buildah, "inspect", "tried"))["Docker"]["config"]["Cmd"]
    container = run(*buildah, "from", "--pull-never", "tried").strip()
    trial(*ALONE, *buildah, "run", "--isolation", "chroot", container, "--", *command)
