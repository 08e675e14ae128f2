import os
import subprocess
import sys
import textwrap

import numpy as np
import pytest


@pytest.fixture(scope="session")
def weights():
    """Ten blocks and a bit."""
    array = np.random.default_rng(1).normal(0, 0.02, 330_000).astype(np.float32)
    array.flags.writeable = False
    return array


@pytest.fixture(scope="session")
def command():
    """Runs the huffkraft command, and returns its output."""
    path = os.environ.get("HUFFKRAFT_COMMAND", "huffkraft")
    return lambda *arguments, **more: subprocess.check_output([path, *arguments], **more)


@pytest.fixture
def script(tmp_path):
    """Runs code in an interpreter of its own, and returns what it printed."""

    def run(code):
        path = tmp_path / "script.py"
        path.write_text(textwrap.dedent(code))
        return subprocess.check_output([sys.executable, path], cwd=tmp_path, text=True, timeout=240)

    return run
