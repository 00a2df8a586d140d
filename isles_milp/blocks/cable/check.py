"""The limits and the cost of cables. The tables hold net power, so each goes one way at a time."""

import numpy as np

from isles_milp.system.case import Case
from isles_milp.verify.findings import Findings
from isles_milp.verify.layout import Checked, Rows, key_by_period


def check(case: Case, rows: Rows, findings: Findings) -> Checked:
    import_max, export_max, import_price, export_price = (
        key_by_period(case, rows, key) for key in ("import_max", "export_max", "import_price", "export_price")
    )
    imported, exported = rows.plan["power"].clip(min=0), (-rows.plan["power"]).clip(min=0)
    findings = findings.about(rows.names, np.maximum(import_max, export_max))
    findings.at_most("import_max", "the import", imported, import_max)
    findings.at_most("export_max", "the export", exported, export_max)
    loss = rows.key("loss")
    bought, sold = case.dt * imported / (1 - loss), case.dt * exported * (1 - loss)
    return Checked(
        costs={"cable_import": bought * import_price, "cable_export": -sold * export_price},
        ports={"trip": imported, "rating": import_max},
    )
