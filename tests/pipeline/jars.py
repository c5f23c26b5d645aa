"""Fetching what pom.xml names, once: about 200 MB."""

import hashlib
import subprocess
from pathlib import Path

DEPLOY = Path(__file__).parents[2] / "deploy" / "connect"
POM = DEPLOY / "pom.xml"
JARS = POM.parents[2] / ".cache" / f"connect-{hashlib.sha256(POM.read_bytes()).hexdigest()[:8]}"
FOLDERS = {"connect": "libs", "registry": "registry"}
FOLDERS |= {plugin: f"plugins/{plugin}" for plugin in ("postgres", "jdbc", "avro")}


def fetch_jars():
    if JARS.exists():
        return
    partial = JARS.with_suffix(".partial")
    # A user's own settings may name a mirror that must be used.
    own = (Path.home() / ".m2" / "settings.xml").exists()
    maven = ["mvn", "-q", "-B", "-f", POM, *([] if own else ["-s", POM.with_name("settings.xml")])]
    for profile, folder in FOLDERS.items():
        goal = ["dependency:copy-dependencies", f"-DoutputDirectory={partial / folder}"]
        subprocess.run([*maven, f"-P{profile}", *goal], check=True)
    [archive] = (partial / "registry").glob("*.tar.gz")
    subprocess.run(["tar", "-xzf", archive], cwd=archive.parent, check=True)
    partial.rename(JARS)
