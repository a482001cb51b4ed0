"""The environment in which the peer libraries run. They pin an older pandas, so they cannot share ours."""

import subprocess
import sys
from pathlib import Path

_FOLDER = Path(__file__).parents[1] / ".venv-peers"


def peer_python() -> str:
    """The interpreter that has statsforecast, made on first use."""
    python = _FOLDER / "bin" / "python"
    if not python.exists():
        subprocess.run([sys.executable, "-m", "uv", "venv", "--quiet", _FOLDER], check=True)
    subprocess.run(
        [sys.executable, "-m", "uv", "pip", "install", "-q", "--python", python, "statsforecast"], check=True
    )
    return str(python)
