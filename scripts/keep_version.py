"""Writes the files of this version that every later version must open.

    python -m scripts.keep_version

They go to tests/compatibility/MAJOR.MINOR/. Once a version is published, its folder never changes.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from scripts.catalogues import ROOT, compile_all

THROWAWAY = "THROWAWAY TEST KEY, NEVER TRUST!"
KEYS = {"secret-key": THROWAWAY, "seal-key": THROWAWAY, "signing-key": THROWAWAY.encode().hex()}
FILL = "from tests.compatibility.filling import fill; fill()"


def main() -> None:
    compile_all()
    target = ROOT / "tests" / "compatibility" / ".".join(version("balisverk").split(".")[:2])
    with tempfile.TemporaryDirectory() as scratch:
        data, out = Path(scratch, "data"), Path(scratch, "out")
        data.mkdir()
        out.mkdir()
        for name, key in KEYS.items():
            (data / name).write_text(key)
        own = {"BALISVERK_DATA": str(data), "PYTHONPATH": str(ROOT), "BALISVERK_LANGUAGE": "en"}
        environment = os.environ | own | {"DATABASE_URL": "", "REDIS_URL": ""}

        def run(*arguments: str | Path) -> bytes:
            command = [Path(sys.executable).parent / "balisverk", *arguments]
            return subprocess.check_output(command, env=environment, cwd=out)

        run("manage", "migrate")
        run("manage", "shell", "--command", FILL)
        run("verify")
        run("backup", "backup.zip")
        run("build", "plan.json", "--out", "files")
        read = run("read", "--json", *sorted((out / "files").iterdir()))
        (out / "telegrams.jsonl").write_bytes(read)
        (out / "backup.zip").chmod(0o644)
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(out, target)
    print(f"Wrote {target.relative_to(ROOT)}")


if __name__ == "__main__":
    main()
