"""Why a case has no schedule, in its user's terms. `sums` needs no solver; `inquiry` asks one."""
