"""Debian's builds of Mesa, unpacked and not installed. With a shim in place of a GPU they compile, and run nothing."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Statistics:
    instructions: int
    # Only Mali's compilers estimate them.
    cycles: float | None
    # Spills and fills together.
    spills: int


def unpack(home: Path, release: str, architecture: str, packages: list[str]) -> Path:
    """Downloads packages of a release and its backports into `home`, once, and gives their root."""
    if (home / "ready").exists():
        return home / "root"
    for folder in ("lists/partial", "cache/archives/partial"):
        (home / folder).mkdir(parents=True, exist_ok=True)
    archives = subprocess.getoutput("apt-get indextargets --format '$(REPO_URI)' 'Codename: bookworm' 'Origin: Debian'")
    if not archives:
        raise SystemExit("error: apt knows no Debian 12 archive; on Debian 12, run apt-get update")
    key = subprocess.getoutput("dpkg -L debian-archive-keyring | grep 'debian-archive-keyring.gpg$'")
    sources = (f"deb [signed-by={key}] {archives.split()[0]} {suite} main\n" for suite in (release, f"{release}-backports"))
    (home / "sources.list").write_text("".join(sources))
    (home / "status").touch()
    settings = {
        "Dir::Etc::SourceList": home / "sources.list",
        "Dir::Etc::SourceParts": os.devnull,
        "Dir::State::Lists": home / "lists",
        "Dir::State::status": home / "status",
        "Dir::Cache": home / "cache",
        "APT::Architecture": architecture,
        "APT::Architectures::": architecture,
        "APT::Sandbox::User": "root",
    }
    apt = ["apt-get", "-qq", "-y", *(f"-o{name}={value}" for name, value in settings.items())]
    subprocess.run([*apt, "update"], check=True)
    download = ["install", "--download-only", "--no-install-recommends", "-t", f"{release}-backports"]
    subprocess.run([*apt, *download, *packages], check=True)
    for package in (home / "cache/archives").glob("*.deb"):
        subprocess.run(["dpkg", "-x", package, home / "root"], check=True)
    (home / "ready").touch()
    return home / "root"
