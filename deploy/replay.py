"""Replay the Dockerfile without Docker, and check what it makes: python -m deploy.replay

Its steps run as written, in a temporary folder outside the checkout. The result is made read-only and started by its
own entry point, as the image's user if this runs as root. It listens on 127.0.0.1 and a free port instead of the
image's address. Not covered: the base image, the container's isolation, and compose.yaml.
"""

import csv
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from benchmarks.visitor import Visitor
from deploy.dockerfile import Image, build, copy_context
from forecasting.models import MODELS
from tests.browser.driver import free_port

CHECKOUT = Path(__file__).resolve().parents[1]
_PATIENCE = 120
_SYSTEM_PATH = "/usr/local/bin:/usr/bin:/bin"


def main() -> None:
    started = time.monotonic()
    with tempfile.TemporaryDirectory(prefix="musim-replay-") as name:
        folder = Path(name).resolve()
        folder.chmod(0o755)
        copy_context(CHECKOUT, folder / "context")
        root = folder / "image"
        image = build((CHECKOUT / "Dockerfile").read_text(), folder / "context", root, _base_path(folder))
        shutil.rmtree(folder / "context")
        installed = _sealed(root)
        _check_user(image, root)
        _check_bytecode(root)
        _check_models(image, root)
        with _serving(image) as address:
            _check_pages(address)
        _confirm(_listing(root / "opt") == installed, "The installed files are as they were built")
        shipped, used = (_listing(Path(image.environment[name])) for name in ("MUSIM_KERNELS", "NUMBA_CACHE_DIR"))
        _confirm(bool(shipped) and shipped == used, "The kernels came from the build, and none was compiled since")
    print(f"Replayed in {time.monotonic() - started:.0f} s; {sum(installed.values()) / 1e6:,.0f} MB installed.")


def _confirm(holds: bool, claim: str, detail: object = "") -> None:
    if not holds:
        sys.exit(f"FAILED  {claim}\n{detail}")
    print(f"ok      {claim}", flush=True)


def _base_path(folder: Path) -> str:
    """A PATH whose `python` any user can run. One inside root's home would be shut to the image's user."""
    for candidate in (Path(sys.executable).resolve(), Path("/usr/bin/python3").resolve()):
        reachable = candidate.exists() and all(parent.stat().st_mode & 0o001 for parent in candidate.parents)
        if reachable or os.geteuid() != 0:
            (folder / "base").mkdir()
            (folder / "base" / "python").symlink_to(candidate)
            return f"{folder / 'base'}:{_SYSTEM_PATH}"
    sys.exit("No Python here can be run by an unprivileged user. Install the system's python3 and python3-venv.")


def _listing(folder: Path) -> dict[Path, int]:
    return {path.relative_to(folder): path.lstat().st_size for path in folder.rglob("*") if not path.is_dir()}


def _sealed(root: Path) -> dict[Path, int]:
    """Only folders lose their write bit: the files may be hard links into the installer's cache."""
    for folder, _, _ in os.walk(root):
        Path(folder).chmod(0o555)
    (root / "tmp").chmod(0o1777)
    return _listing(root / "opt")


def _as_container(image: Image) -> dict[str, Any]:
    """Arguments for subprocess: the image's environment alone, its folder and its user."""
    user, group = map(int, image.user.split(":"))
    identity = {"user": user, "group": group, "extra_groups": []} if os.geteuid() == 0 else {}
    return {"env": image.environment, "cwd": image.folder, "text": True} | identity


def _run(image: Image, *command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, timeout=_PATIENCE, check=False, **_as_container(image))


def _check_user(image: Image, root: Path) -> None:
    user = _run(image, "id", "-u").stdout.strip()
    _confirm(image.user.split(":")[0] != "0" and user not in ("", "0"), f"It runs as user {user}, not as root")
    _confirm(_run(image, "touch", f"{root}/opt/musim/probe").returncode != 0, "That user cannot write to the tree")


def _check_bytecode(root: Path) -> None:
    library = root / "opt/musim/lib"
    compiled = {(path.parent.parent, path.name.rsplit(".", 2)[0]) for path in library.rglob("*.pyc")}
    bare = [path for path in library.rglob("*.py") if (path.parent, path.stem) not in compiled]
    _confirm(bool(compiled) and not bare, f"All {len(compiled):,} modules have bytecode", bare[:5])


def _check_models(image: Image, root: Path) -> None:
    sample = next(root.glob("opt/musim/lib/*/site-packages/forecasting/dashboard/assets/samples/air_passengers.csv"))
    flags = ["--model", ",".join(MODELS), "--metric", "mape", "--set", "tuning=pso", "--jobs", "1"]
    done = _run(image, *image.commands["ENTRYPOINT"], "evaluate", str(sample), *flags)
    scored = {row["model"] for row in csv.DictReader(done.stdout.splitlines()) if row["step"] == "all" and row["value"]}
    _confirm(done.returncode == 0 and scored == set(MODELS), f"All {len(MODELS)} models run", done.stderr)


@contextmanager
def _serving(image: Image) -> Iterator[str]:
    port = str(free_port())
    command, health = (
        [part.replace("0.0.0.0", "127.0.0.1").replace("8501", port) for part in parts]
        for parts in (image.commands["ENTRYPOINT"] + image.commands["CMD"], image.commands["HEALTHCHECK"])
    )
    _confirm(_run(image, *health).returncode != 0, "The health check fails while nothing serves")
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, **_as_container(image)) as server:
        try:
            deadline = time.monotonic() + _PATIENCE
            while _run(image, *health).returncode and server.poll() is None and time.monotonic() < deadline:
                time.sleep(0.3)
            _confirm(_run(image, *health).returncode == 0, "The health check passes once the server is up")
            yield f"http://127.0.0.1:{port}"
            server.terminate()
            _confirm(server.wait(10) in (0, -signal.SIGTERM), "The server stops when it is asked to")
        finally:
            server.kill()


def _check_pages(address: str) -> None:
    theme = tomllib.loads((CHECKOUT / ".streamlit/config.toml").read_text())["theme"]
    samples = tomllib.loads((CHECKOUT / "assets/samples/samples.toml").read_text(encoding="utf-8"))["sample"]
    with Visitor(address) as visitor:
        visitor.open("")
        served = visitor.session.custom_theme
        colours = (served.light.primary_color, served.dark.primary_color)
        _confirm(colours == (theme["light"]["primaryColor"], theme["dark"]["primaryColor"]), "The theme is served")
        _confirm(b"<html" in visitor.fetch("/plan"), "A page's own address serves the app")
        for page in [path.stem for path in sorted(CHECKOUT.glob("pages/[!_]*.py"))]:
            visitor.open("" if page == "forecast" else page)
            _confirm(bool(visitor.charts) and not visitor.errors, f"The {page} page shows a chart", visitor.errors)
        visitor.open("")
        for sample in samples:
            visitor.choose("Data", sample["title"])
            shown = any(sample["credit"][:12] in text.replace("\\", "") for text in visitor.texts)
            _confirm(shown and bool(visitor.charts) and not visitor.errors, f"{sample['file']} loads", visitor.errors)


if __name__ == "__main__":
    main()
