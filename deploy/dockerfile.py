"""Carry out a Dockerfile's instructions in a folder, with no Docker engine.

It knows only the forms that this project's Dockerfile uses, and refuses any other, so that the two cannot drift
apart. The machine's own Python and shell tools stand in for the base image.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from string import Template

_IMAGE_FOLDERS = re.compile(r"(?<![\w/])/(?:opt/musim|build|tmp)\b")


@dataclass
class Image:
    """The last stage: what a container would be started with."""

    environment: dict[str, str]
    folder: str = "/"
    user: str = "0:0"
    commands: dict[str, list[str]] = field(default_factory=dict)


def instructions(text: str) -> list[tuple[str, str]]:
    """Each instruction's name and arguments, with comments dropped and continued lines joined."""
    joined = re.sub(r"\\\n\s*", "", re.sub(r"(?m)^\s*#.*\n", "", text))
    return [(name, arguments.strip()) for name, arguments in re.findall(r"(?m)^(\S+) (.*)", joined)]


def copy_context(checkout: Path, context: Path) -> None:
    """What .dockerignore lets through."""
    rules = [line for line in (checkout / ".dockerignore").read_text().splitlines() if not line.startswith("#")]
    allowed = [rule[1:] for rule in rules if rule.startswith("!")]
    if rules != ["*", *(f"!{name}" for name in allowed), "**/__pycache__"]:
        raise ValueError(".dockerignore has a rule that the replay does not know. Teach it in deploy/dockerfile.py.")
    for name in allowed:
        _copy(checkout / name, context / name)


def build(text: str, context: Path, root: Path, path: str) -> Image:
    """The image's folders are made under `root`. `path` is the base image's PATH."""
    image, staged = Image({}), root / "earlier stage"
    for name, written in instructions(text):
        arguments = _IMAGE_FOLDERS.sub(lambda found: f"{root}{found[0]}", written)
        if name == "FROM":
            _set_aside(root, staged)
            image = Image({"PATH": path})
        elif name == "ENV":
            pairs = (Template(pair).substitute(image.environment).split("=", 1) for pair in shlex.split(arguments))
            image.environment |= dict(pairs)
        elif name == "WORKDIR":
            image.folder = arguments
            Path(arguments).mkdir(parents=True, exist_ok=True)
        elif name == "RUN":
            _run(arguments, image, written)
        elif name == "COPY" and arguments.startswith("--from="):
            _, source, target = arguments.split()
            Path(target).parent.mkdir(parents=True, exist_ok=True)
            (staged / Path(source).relative_to(root)).rename(target)
        elif name == "COPY":
            source, target = arguments.split()
            _copy(context / source, Path(target) / ("" if (context / source).is_dir() else source))
        elif name == "USER":
            image.user = arguments
        elif name in ("ENTRYPOINT", "CMD", "HEALTHCHECK"):
            image.commands[name] = json.loads(arguments[arguments.index("[") :])
        elif name != "EXPOSE":
            raise ValueError(f"The replay does not know {name}. Teach it in deploy/dockerfile.py.")
    shutil.rmtree(staged)
    return image


def _set_aside(root: Path, staged: Path) -> None:
    """A stage starts empty, and has only what it copies from the one before."""
    staged.mkdir(parents=True, exist_ok=True)
    for folder in set(root.iterdir()) - {staged}:
        folder.rename(staged / folder.name)


def _run(command: str, image: Image, written: str) -> None:
    """The caller's environment comes along for its package index and cache, but not its Python settings."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "VIRTUAL_ENV"))}
    started = time.monotonic()
    subprocess.run(["sh", "-c", command], cwd=image.folder, env=inherited | image.environment, umask=0o022, check=True)
    print(f"{time.monotonic() - started:4.0f} s  RUN {written[:70]} ...", flush=True)


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, target, ignore=shutil.ignore_patterns("__pycache__"), dirs_exist_ok=True)
    else:
        shutil.copy(source, target)
