"""A network from PyPSA's files, read by PyPSA itself."""

import logging
import warnings
from pathlib import Path
from typing import Any

from isles_milp.errors import CaseError, UsageError
from isles_milp.readers.problems import Problems
from isles_milp.readers.pypsa.folder import flag_problems, table_problems
from isles_milp.readers.pypsa.network import from_pypsa
from isles_milp.system.case import Case


def read_network_case(path: Path) -> Case:
    network = read_network(path)
    try:
        case = from_pypsa(network)
    except CaseError as error:
        raise CaseError(*(f"{path}: {problem}" for problem in error.problems)) from None
    return case.replace(name=path.resolve().stem) if case.name == "network" else case


def read_network(path: Path) -> Any:
    if not path.exists():
        raise CaseError(f"{path}: there is no such file")
    try:
        import pypsa
    except ImportError:
        raise UsageError(
            f"{path}: is a PyPSA network, which needs: pip install 'isles-milp[pypsa]'"
        ) from None
    log, stand_in = logging.getLogger("pypsa"), logging.NullHandler()
    level = log.level
    logging.root.addHandler(stand_in)  # where there is none, PyPSA makes every library's log print
    log.setLevel(logging.CRITICAL)  # what it warns of is refused here
    try:
        # It would otherwise ask the internet for its latest version.
        with pypsa.option_context("general.allow_network_requests", False), warnings.catch_warnings():
            warnings.simplefilter("ignore", FutureWarning)  # those are for PyPSA's programmers
            network = pypsa.Network()
            if path.is_dir():
                Problems(table_problems(path, network)).refuse()
            (network.import_from_csv_folder if path.is_dir() else network.import_from_netcdf)(path)
    except CaseError:
        raise
    except Exception as error:  # pandas, xarray and netCDF each have their own
        raise CaseError(f"{path}: PyPSA cannot read it: {type(error).__name__}: {error}") from None
    finally:
        log.setLevel(level)
        logging.root.removeHandler(stand_in)
    if path.is_dir():
        Problems(flag_problems(path, network)).refuse()
    return network
