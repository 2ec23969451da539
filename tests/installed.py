"""The ``coreset`` command, reached as the installed package declares it."""

import shutil
import sysconfig
from importlib.metadata import entry_points

COMMAND = shutil.which("coreset", path=sysconfig.get_path("scripts"))
ENTRY_POINT = entry_points(group="console_scripts")["coreset"]

#: The first line of a script that calls ``main`` and then looks at its own process.
IMPORT_MAIN = f"from {ENTRY_POINT.module} import {ENTRY_POINT.attr} as main\n"
