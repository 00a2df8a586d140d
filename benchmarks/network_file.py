"""Write a race case as a PyPSA network, to race from. A file holds no reserve rule and no final charge."""

import sys
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

from race_statement import statement

from isles_milp import read_case

if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path, help="a case file that the peers can state")
    parser.add_argument("file", type=Path, help="the .nc file to write")
    options = parser.parse_args()
    sys.path.append(str(Path(__file__).with_name("racers")))
    network = import_module("run_pypsa").network_of(statement(read_case(options.case)))
    network.export_to_netcdf(options.file)
