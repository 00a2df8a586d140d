"""`isles solvers`."""

from isles_milp.cli.terminal import print_table, say


def solvers() -> None:
    """List the solvers, whether each is installed, and what it can do."""
    from isles_milp.engine.catalogue import FAMILIES
    from isles_milp.engine.external import installed_version

    rows = []
    for name, family in FAMILIES.items():
        version = installed_version(name)
        licence = "open source" if family.free else "free for small models"
        abilities = [family.takes_miqp, family.threads is not None, name == "highs"]
        rows.append([name, version or "no", *abilities, licence, None if version else family.install])
    print_table(["solver", "installed", "MIQP", "threads", "live line", "licence", "to install"], rows)
    say("\nEach gives a bound, prices and exact quadratic costs. --solver takes Pyomo's other names too.")
