"""Installing and running the tools that foidls is compared with."""

from __future__ import annotations

import hashlib
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.processes import CACHE, ENVIRONMENT, run

CLINGO = (sys.executable, "-m", "clingo", "-V0")


class Peer(NamedTuple):
    package: str
    version: str
    command: str

    def installed(self) -> Path:
        """Return the program. Each peer has an environment of its own, because their pins conflict."""
        home = CACHE / f"{self.package}-{self.version}"
        if not (marker := home / "installed").exists():
            print(f"Installing {self.package} {self.version}", file=sys.stderr)
            subprocess.run([sys.executable, "-m", "venv", home], check=True)
            install = [str(home / "bin" / "pip"), "install", "--quiet", f"{self.package}=={self.version}"]
            subprocess.run(install, check=True, env=ENVIRONMENT, stdout=sys.stderr)
            marker.touch()
        return home / "bin" / self.command


IDP_Z3 = Peer("idp-engine", "0.12.1", "idp-engine")
SLI = Peer("sli-lib", "0.6.9", "sli")

IDP_Z3_PROPAGATION = "\nprocedure main() {\n    pretty_print(model_propagate(T, S))\n}\n"


def least_model(program: Path) -> str:
    """Return clingo's answer. It is never timed and can take a minute, so it is kept."""
    kept = CACHE / "answers" / hashlib.sha256(program.read_bytes()).hexdigest()
    if not kept.exists():
        answer = run(*CLINGO, program).output
        if "SATISFIABLE" not in answer.split()[-1:]:
            return ""
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(answer)
    return kept.read_text()
