import os
from importlib.util import find_spec

# Reading a file would otherwise ask the internet for PyPSA's latest version.
os.environ["PYPSA_GENERAL__ALLOW_NETWORK_REQUESTS"] = "false"
collect_ignore_glob = [] if find_spec("pypsa") or os.environ.get("CI") else ["test_*.py"]
