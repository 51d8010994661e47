"""Installing and running the tools that foidls is compared with."""

from __future__ import annotations

import hashlib
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from benchmarks.bench import require
from benchmarks.processes import CACHE, ENVIRONMENT, Command, run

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


def answer_of(peer: Command, problem: Path) -> str:
    """Return a peer's output, untimed. That can take a minute, so it is kept."""
    kept = _kept(problem)
    return kept.read_text() if kept.exists() else keep_answer(problem, run(*peer, problem).output)


def keep_answer(problem: Path, answer: str) -> str:
    """Only an answer with the closing line of clingo or IDP-Z3 is complete."""
    require(
        {"SATISFIABLE", "No more consequences."}.intersection(answer.splitlines()),
        f"the peer did not finish {problem.name}: {answer[-200:]!r}",
    )
    _kept(problem).parent.mkdir(parents=True, exist_ok=True)
    _kept(problem).write_text(answer)
    return answer


def _kept(problem: Path) -> Path:
    return CACHE / "answers" / hashlib.sha256(problem.read_bytes()).hexdigest()
