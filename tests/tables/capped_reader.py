"""Reads catch tables in little memory: a line of settings in, a line of what came of them out.

A workbook with a far-away cell can ask for all the memory that there is. Tests open such files
only through this program, so that a broken guard fails a test and harms nothing else.
"""

import json
import sys
from pathlib import Path

from rorqual.tables.preview import preview

SPARE_BYTES = 200_000_000

if sys.platform == "linux":
    import resource

    held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (held + SPARE_BYTES,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

for line in sys.stdin:
    shown = preview("catches", json.loads(line))
    total = shown.reading and shown.reading.total
    said = {"total": total, "asks": " ".join(shown.questions)}
    sys.stdout.write(json.dumps({**said, "sheet": shown.sheet, "sheets": shown.sheets}) + "\n")
    sys.stdout.flush()
