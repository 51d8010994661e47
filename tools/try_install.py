"""Install foidls from a wheel and from a git URL, and run the main job outside the checkout.

    python tools/try_install.py [PYTHON ...]

The wheel holds the work tree; the git URL gives the last commit. This needs a package index.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
INITIALISE = {"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}}


def run(*command: str | Path, folder: Path, given: bytes = b"") -> bytes:
    # A cache of its own, so that the grammars have to come from the package.
    environment = {**os.environ, "XDG_CACHE_HOME": str(folder / "cache"), "PYTHONPATH": ""}
    done = subprocess.run(command, cwd=folder, env=environment, input=given, capture_output=True, check=False)
    if done.returncode:
        output = (done.stdout + done.stderr).decode(errors="replace")
        sys.exit(f"{' '.join(map(str, command))} ended with status {done.returncode}:\n{output}")
    return done.stdout


def expect(found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"expected {wanted}, but found {found}")


def try_commands(foidls: Path, folder: Path) -> None:
    def result(*arguments: str) -> dict[str, Any]:
        return dict(json.loads(run(foidls, *arguments, "--format=json", folder=folder)))

    for name in ("courses.idp", "courses-idp3.idp"):
        selected = result("propagate", f"my specs/{name}")["symbols"]["Selected"]
        expect(selected["counts"], {"true": 3, "false": 2, "unknown": 1})
    for name in ("hamiltonian.idp", "loan.idp"):  # one for each solver
        expect(result("expand", f"my specs/{name}")["verdict"], "satisfiable")
    expect(result("check", "my specs/radio")["findings"], [])
    expect(b"missing-dot" in run(foidls, "rule", folder=folder), True)
    expect(b"hoverProvider" in served(foidls, folder), True)


def served(foidls: Path, folder: Path) -> bytes:
    """Return the server's answer to `initialize`."""
    body = json.dumps(INITIALISE).encode()
    with subprocess.Popen(
        [foidls, "serve"], cwd=folder, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as server:
        assert server.stdin and server.stdout
        server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        server.stdin.flush()
        headers = dict(line.split(b": ") for line in iter(lambda: server.stdout.readline().strip(), b""))
        return server.stdout.read(int(headers.get(b"Content-Length", 0)))


def try_install(python: str, requirement: str | Path, folder: Path) -> None:
    shutil.copytree(ROOT / "samples", folder / "my specs")
    run(python, "-m", "venv", "venv", folder=folder)
    scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
    run(scripts / "python", "-m", "pip", "install", "--quiet", requirement, folder=folder)
    try_commands(scripts / "foidls", folder)


def main(pythons: list[str]) -> None:
    with tempfile.TemporaryDirectory(prefix="foidls ") as name:
        scratch = Path(name)
        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT, folder=scratch)
        requirements = {"wheel": next(scratch.glob("*.whl")), "git URL": f"git+{ROOT.as_uri()}"}
        for number, python in enumerate(pythons):
            found = shutil.which(python) or sys.exit(f"there is no {python}")
            for kind, requirement in requirements.items():
                try_install(str(Path(found).absolute()), requirement, scratch / f"{kind} {number}")
                print(f"{python}, from a {kind}: works", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:] or [sys.executable])
