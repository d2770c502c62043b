"""The code that `demandmatch check instance.json result.json` imports. Run it for the figures."""

import json
import subprocess
import sys
from pathlib import Path

import demandmatch

KIT = Path(__file__).parents[2] / "examples" / "conformance"
"""What the tests hold it to, with blank lines, comments and the text of `--help`."""
_PROBE = """
import json, sys
before = set(sys.modules)
from demandmatch.cli import main
status = main(["check", *sys.argv[1:]])
new = {name: getattr(sys.modules[name], "__file__", None) for name in set(sys.modules) - before}
print(json.dumps([status, new]))
"""


def imported(instance=KIT / "instances/jobs.json", result=KIT / "accept/cases-group.json"):
    """The lines of each of our files that is imported, and any package beyond Python's own."""
    command = [sys.executable, "-c", _PROBE, instance, result]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    status, modules = json.loads(said.splitlines()[-1])
    assert status == 0, said
    root = Path(demandmatch.__file__).parent
    ours = sorted(Path(file) for name, file in modules.items() if name.startswith("demandmatch"))
    lines = {p.relative_to(root).as_posix(): len(p.read_bytes().splitlines()) for p in ours}
    packages = {name.partition(".")[0] for name in modules}
    return lines, packages - {"demandmatch", *sys.stdlib_module_names}


if __name__ == "__main__":
    files, _ = imported()
    for name, count in files.items():
        print(f"{count:5}  {name}")
    print(f"{sum(files.values()):5}  lines in {len(files)} files")
