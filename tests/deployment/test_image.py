"""What can be checked without a build. `python -m deploy.replay` does the build."""

import subprocess
from pathlib import Path

import yaml

from deploy.dockerfile import build, copy_context, instructions

ROOT = Path(__file__).parents[2]


def test_compose_keeps_the_container_read_only_and_its_port_on_this_machine():
    service = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]["musim"]
    exposed = dict(instructions((ROOT / "Dockerfile").read_text()))["EXPOSE"]
    assert service["ports"] == [f"127.0.0.1:8501:{exposed}"]
    assert (service["read_only"], service["tmpfs"][0].split(":")[0]) == (True, "/tmp")


def test_the_build_context_has_the_product_and_nothing_else(tmp_path):
    copy_context(ROOT, tmp_path)
    files = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file()}
    assert {"app.py", "forecasting/export/templates/report.html", "assets/samples/samples.toml"} <= files
    assert not [name for name in files if name.startswith(("tests", ".venv", ".git")) or "__pycache__" in name]


def test_a_replayed_stage_has_only_what_it_copies_from_the_one_before(tmp_path):
    text = """FROM base AS first
ENV WORD=kept PATH=/opt/musim/bin:$PATH
WORKDIR /build
# A comment.
RUN mkdir -p /opt/musim && echo $WORD > /opt/musim/file \\
    && touch /build/scrap
FROM base
COPY --from=first /opt/musim /opt/musim
USER 7:7
CMD ["cat", "/opt/musim/file"]
"""
    image = build(text, tmp_path, tmp_path / "root", "/usr/bin:/bin")
    assert subprocess.check_output(image.commands["CMD"]) == b"kept\n"
    assert (image.user, image.environment) == ("7:7", {"PATH": "/usr/bin:/bin"})
    assert not list(tmp_path.rglob("scrap"))


def test_the_entry_point_explains_a_missing_temporary_folder(tmp_path):
    environment = {"PATH": "/usr/bin:/bin", "MUSIM_KERNELS": str(tmp_path), "NUMBA_CACHE_DIR": f"{tmp_path}/no/kernels"}
    done = subprocess.run([ROOT / "deploy/entrypoint.sh"], env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 2
    assert "--tmpfs /tmp" in done.stderr
