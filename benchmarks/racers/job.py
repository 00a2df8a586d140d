"""What the racers share. Each is a program that takes a job's JSON file, and writes its answer beside it."""

import json
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

Job = dict[str, Any]  # path, is_network, statement, gap, time_limit and seed
Answer = dict[str, Any]  # objective, bound, finished and seconds


def answer(solve: Callable[[Job], Answer]) -> None:
    logging.disable(logging.WARNING)
    job = Path(sys.argv[1])
    job.with_name("answer.json").write_text(json.dumps(solve(json.loads(job.read_text()))))
