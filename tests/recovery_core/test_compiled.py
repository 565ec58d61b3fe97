import os
import shutil
import subprocess
import sys
from pathlib import Path

import numba.core.cpu
import numpy as np
import pytest

from recovery_core import compiled, once

CALLEE = "from recovery_core.compiled import kernel\n@kernel\ndef inner():\n    return {}\n"
CALLER = (
    "from recovery_core.compiled import kernel\nfrom recovery_core.other.callee import inner\n"
    "@kernel\ndef outer():\n    return inner()\n"
)
RUN = """
from recovery_core.compiled import announcing
from recovery_core.toy.caller import outer
with announcing(lambda: print("compiling")):
    print(outer())
"""


@pytest.fixture
def install(tmp_path):
    """A copy of the module, beside a package whose function calls another package's."""
    root = tmp_path / "site/recovery_core"
    (root / "toy").mkdir(parents=True)
    (root / "other").mkdir()
    (root / "__init__.py").touch()
    shutil.copy(compiled.__file__, root)
    shutil.copy(once.__file__, root)
    (root / "toy/caller.py").write_text(CALLER)
    (root / "other/callee.py").write_text(CALLEE.format(1))
    return root


def run(root, cache):
    names = {"NUMBA_CACHE_DIR": str(cache), "XDG_CACHE_HOME": str(cache), "HOME": str(cache)}
    done = subprocess.run(
        [sys.executable, "-B", "-c", RUN], cwd=root.parent, env=os.environ | names, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


@pytest.mark.slow
def test_code_is_reused_until_an_upgrade_changes_any_compiled_file(install, tmp_path):
    assert run(install, tmp_path / "cache") == ["compiling", "1"]
    assert run(install, tmp_path / "cache") == ["1"]
    (install / "other/callee.py").write_text(CALLEE.format(2))
    os.utime(install / "other/callee.py", (0, 0))
    assert run(install, tmp_path / "cache") == ["compiling", "2"]


@pytest.mark.slow
def test_damaged_code_is_compiled_again_and_then_reused(install, tmp_path):
    def zeroed_in_the_middle(content):
        return content[: len(content) // 3] + bytes(300) + content[len(content) // 3 + 300 :]

    cache = tmp_path / "cache"
    run(install, cache)
    for pattern, spoil in ("*.nbi", lambda content: b""), ("*.nbc", zeroed_in_the_middle):
        for path in cache.rglob(pattern):
            path.write_bytes(spoil(path.read_bytes()))
        assert run(install, cache) == ["compiling", "1"]
    assert run(install, cache) == ["1"]


@pytest.mark.slow
def test_with_no_folder_to_write_in_the_code_still_runs(install, tmp_path):
    # A file where each folder should be stops even root.
    for path in tmp_path / "cache", install / "__pycache__", install / "toy/__pycache__":
        Path(path).touch()
    assert run(install, tmp_path / "cache") == ["compiling", "1"]


@pytest.mark.parametrize("decorator", [compiled.kernel, compiled.inlined])
def test_a_kernel_runs_if_numba_drops_its_private_option(decorator, monkeypatch):
    options = numba.core.cpu.CPUTargetOptions
    monkeypatch.delattr(next(base for base in options.__mro__ if "_nrt" in vars(base)), "_nrt")
    with pytest.raises(KeyError, match="_nrt"):
        numba.njit(_nrt=False)(lambda: 1)()
    assert decorator(lambda values: values[1])(np.arange(3.0)) == 1
