\* Source Pyomo model name=case *\

min 
objective:
+220.0 thermal(diesel).commitment.on(0)
+220.0 thermal(diesel).commitment.on(1)
+220.0 thermal(diesel).commitment.on(2)
+180.0 thermal(diesel).output.above_min(0)
+180.0 thermal(diesel).output.above_min(1)
+180.0 thermal(diesel).output.above_min(2)
+900.0 lost_load.amount(0)
+900.0 lost_load.amount(1)
+900.0 lost_load.amount(2)
+1 dump.amount(0)
+1 dump.amount(1)
+1 dump.amount(2)

s.t.

c_e_balance(0)_:
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
+1 lost_load.amount(0)
-1 dump.amount(0)
+1 renewables(sun).power(0)
= 3.0

c_e_balance(1)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
+1 lost_load.amount(1)
-1 dump.amount(1)
+1 renewables(sun).power(1)
= 9.0

c_e_balance(2)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
+1 lost_load.amount(2)
-1 dump.amount(2)
+1 renewables(sun).power(2)
= 5.0

c_e_thermal(diesel).commitment.transition(1)_:
-1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).commitment.on(1)
-1 thermal(diesel).commitment.starts(1)
+1 thermal(diesel).commitment.stops(1)
= 0

c_e_thermal(diesel).commitment.transition(2)_:
-1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).commitment.on(2)
-1 thermal(diesel).commitment.starts(2)
+1 thermal(diesel).commitment.stops(2)
= 0

c_u_thermal(diesel).commitment.min_up(0)_:
-1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).commitment.starts(0)
<= 0

c_u_thermal(diesel).commitment.min_up(1)_:
-1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).commitment.starts(1)
<= 0

c_u_thermal(diesel).commitment.min_up(2)_:
-1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).commitment.starts(2)
<= 0

c_u_thermal(diesel).commitment.min_down(0)_:
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).commitment.stops(0)
<= 3

c_u_thermal(diesel).commitment.min_down(1)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).commitment.stops(1)
<= 3

c_u_thermal(diesel).commitment.min_down(2)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).commitment.stops(2)
<= 3

c_u_thermal(diesel).output.capacity(0)_:
-3.0 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
<= 0

c_u_thermal(diesel).output.capacity(1)_:
-3.0 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
<= 0

c_u_thermal(diesel).output.capacity(2)_:
-3.0 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
<= 0

bounds
   0.0 <= thermal(diesel).commitment.on(0) <= 3.0
   0.0 <= thermal(diesel).commitment.on(1) <= 3.0
   0.0 <= thermal(diesel).commitment.on(2) <= 3.0
   0 <= thermal(diesel).output.above_min(0) <= 9.0
   0 <= thermal(diesel).output.above_min(1) <= 9.0
   0 <= thermal(diesel).output.above_min(2) <= 9.0
   0 <= thermal(diesel).commitment.starts(0) <= 0
   0 <= thermal(diesel).commitment.starts(1) <= 3
   0 <= thermal(diesel).commitment.starts(2) <= 3
   0 <= thermal(diesel).commitment.stops(0) <= 0
   0 <= thermal(diesel).commitment.stops(1) <= 3
   0 <= thermal(diesel).commitment.stops(2) <= 3
   0 <= lost_load.amount(0) <= 3.0
   0 <= lost_load.amount(1) <= 9.0
   0 <= lost_load.amount(2) <= 5.0
   0 <= dump.amount(0) <= +inf
   0 <= dump.amount(1) <= +inf
   0 <= dump.amount(2) <= +inf
   1.0 <= renewables(sun).power(0) <= 5.0
   0.0 <= renewables(sun).power(1) <= 1.0
   0.0 <= renewables(sun).power(2) <= 0.0
general
  thermal(diesel).commitment.on(0)
  thermal(diesel).commitment.on(1)
  thermal(diesel).commitment.on(2)
end
