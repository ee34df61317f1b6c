import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from . import algebra, sweeps

PACKAGES = ["numpy", "scipy", "sympy", "numba", "libroadrunner", "pyR0compute"]


def machine() -> str:
    info = Path("/proc/cpuinfo")
    names = re.findall(r"model name\s*: (.*)", info.read_text()) if info.exists() else []
    versions = ", ".join(f"{name} {version(name)}" for name in PACKAGES)
    return (
        f"Measured on {os.cpu_count()} cores of {names[0] if names else platform.machine()}, under "
        f"{platform.system()}, with Python {platform.python_version()}, {versions}."
    )


if __name__ == "__main__":
    print(machine())
    for table in (sweeps.speed, sweeps.growth, sweeps.compilation, algebra.comparison):
        header, *rows = table()
        print()
        for row in [header, ["---"] + ["--:"] * (len(header) - 1), *rows]:
            print("|", " | ".join(row), "|", flush=True)
