\* Source Pyomo model name=case *\

min 
objective:
+198.0 thermal(diesel_1).output.above_min(0)
+198.0 thermal(diesel_1).output.above_min(1)
+198.0 thermal(diesel_1).output.above_min(2)
+198.0 thermal(diesel_2).output.above_min(0)
+198.0 thermal(diesel_2).output.above_min(1)
+198.0 thermal(diesel_2).output.above_min(2)
+198.0 thermal(diesel_3).output.above_min(0)
+198.0 thermal(diesel_3).output.above_min(1)
+198.0 thermal(diesel_3).output.above_min(2)
+229.0 thermal(diesel_1).commitment.on(0)
+229.0 thermal(diesel_1).commitment.on(1)
+229.0 thermal(diesel_1).commitment.on(2)
+229.0 thermal(diesel_2).commitment.on(0)
+229.0 thermal(diesel_2).commitment.on(1)
+229.0 thermal(diesel_2).commitment.on(2)
+229.0 thermal(diesel_3).commitment.on(0)
+229.0 thermal(diesel_3).commitment.on(1)
+229.0 thermal(diesel_3).commitment.on(2)
+ [
+18.0 thermal(diesel_1).output.above_min(0) ^2
+18.0 thermal(diesel_1).output.above_min(1) ^2
+18.0 thermal(diesel_1).output.above_min(2) ^2
+18.0 thermal(diesel_2).output.above_min(0) ^2
+18.0 thermal(diesel_2).output.above_min(1) ^2
+18.0 thermal(diesel_2).output.above_min(2) ^2
+18.0 thermal(diesel_3).output.above_min(0) ^2
+18.0 thermal(diesel_3).output.above_min(1) ^2
+18.0 thermal(diesel_3).output.above_min(2) ^2
] / 2

s.t.

c_e_balance(0)_:
+1 thermal(diesel_1).output.above_min(0)
+1 thermal(diesel_2).output.above_min(0)
+1 thermal(diesel_3).output.above_min(0)
+1 thermal(diesel_1).commitment.on(0)
+1 thermal(diesel_2).commitment.on(0)
+1 thermal(diesel_3).commitment.on(0)
= 3.0

c_e_balance(1)_:
+1 thermal(diesel_1).output.above_min(1)
+1 thermal(diesel_2).output.above_min(1)
+1 thermal(diesel_3).output.above_min(1)
+1 thermal(diesel_1).commitment.on(1)
+1 thermal(diesel_2).commitment.on(1)
+1 thermal(diesel_3).commitment.on(1)
= 9.0

c_e_balance(2)_:
+1 thermal(diesel_1).output.above_min(2)
+1 thermal(diesel_2).output.above_min(2)
+1 thermal(diesel_3).output.above_min(2)
+1 thermal(diesel_1).commitment.on(2)
+1 thermal(diesel_2).commitment.on(2)
+1 thermal(diesel_3).commitment.on(2)
= 5.0

c_e_thermal(diesel_1).commitment.transition(1)_:
-1 thermal(diesel_1).commitment.on(0)
+1 thermal(diesel_1).commitment.on(1)
-1 thermal(diesel_1).commitment.starts(1)
+1 thermal(diesel_1).commitment.stops(1)
= 0

c_e_thermal(diesel_1).commitment.transition(2)_:
-1 thermal(diesel_1).commitment.on(1)
+1 thermal(diesel_1).commitment.on(2)
-1 thermal(diesel_1).commitment.starts(2)
+1 thermal(diesel_1).commitment.stops(2)
= 0

c_u_thermal(diesel_1).commitment.min_up(0)_:
-1 thermal(diesel_1).commitment.on(0)
+1 thermal(diesel_1).commitment.starts(0)
<= 0

c_u_thermal(diesel_1).commitment.min_up(1)_:
-1 thermal(diesel_1).commitment.on(1)
+1 thermal(diesel_1).commitment.starts(1)
<= 0

c_u_thermal(diesel_1).commitment.min_up(2)_:
-1 thermal(diesel_1).commitment.on(2)
+1 thermal(diesel_1).commitment.starts(2)
<= 0

c_u_thermal(diesel_1).commitment.min_down(0)_:
+1 thermal(diesel_1).commitment.on(0)
+1 thermal(diesel_1).commitment.stops(0)
<= 1

c_u_thermal(diesel_1).commitment.min_down(1)_:
+1 thermal(diesel_1).commitment.on(1)
+1 thermal(diesel_1).commitment.stops(1)
<= 1

c_u_thermal(diesel_1).commitment.min_down(2)_:
+1 thermal(diesel_1).commitment.on(2)
+1 thermal(diesel_1).commitment.stops(2)
<= 1

c_u_thermal(diesel_1).output.capacity(0)_:
+1 thermal(diesel_1).output.above_min(0)
-3.0 thermal(diesel_1).commitment.on(0)
<= 0

c_u_thermal(diesel_1).output.capacity(1)_:
+1 thermal(diesel_1).output.above_min(1)
-3.0 thermal(diesel_1).commitment.on(1)
<= 0

c_u_thermal(diesel_1).output.capacity(2)_:
+1 thermal(diesel_1).output.above_min(2)
-3.0 thermal(diesel_1).commitment.on(2)
<= 0

c_e_thermal(diesel_2).commitment.transition(1)_:
-1 thermal(diesel_2).commitment.on(0)
+1 thermal(diesel_2).commitment.on(1)
-1 thermal(diesel_2).commitment.starts(1)
+1 thermal(diesel_2).commitment.stops(1)
= 0

c_e_thermal(diesel_2).commitment.transition(2)_:
-1 thermal(diesel_2).commitment.on(1)
+1 thermal(diesel_2).commitment.on(2)
-1 thermal(diesel_2).commitment.starts(2)
+1 thermal(diesel_2).commitment.stops(2)
= 0

c_u_thermal(diesel_2).commitment.min_up(0)_:
-1 thermal(diesel_2).commitment.on(0)
+1 thermal(diesel_2).commitment.starts(0)
<= 0

c_u_thermal(diesel_2).commitment.min_up(1)_:
-1 thermal(diesel_2).commitment.on(1)
+1 thermal(diesel_2).commitment.starts(1)
<= 0

c_u_thermal(diesel_2).commitment.min_up(2)_:
-1 thermal(diesel_2).commitment.on(2)
+1 thermal(diesel_2).commitment.starts(2)
<= 0

c_u_thermal(diesel_2).commitment.min_down(0)_:
+1 thermal(diesel_2).commitment.on(0)
+1 thermal(diesel_2).commitment.stops(0)
<= 1

c_u_thermal(diesel_2).commitment.min_down(1)_:
+1 thermal(diesel_2).commitment.on(1)
+1 thermal(diesel_2).commitment.stops(1)
<= 1

c_u_thermal(diesel_2).commitment.min_down(2)_:
+1 thermal(diesel_2).commitment.on(2)
+1 thermal(diesel_2).commitment.stops(2)
<= 1

c_u_thermal(diesel_2).output.capacity(0)_:
+1 thermal(diesel_2).output.above_min(0)
-3.0 thermal(diesel_2).commitment.on(0)
<= 0

c_u_thermal(diesel_2).output.capacity(1)_:
+1 thermal(diesel_2).output.above_min(1)
-3.0 thermal(diesel_2).commitment.on(1)
<= 0

c_u_thermal(diesel_2).output.capacity(2)_:
+1 thermal(diesel_2).output.above_min(2)
-3.0 thermal(diesel_2).commitment.on(2)
<= 0

c_e_thermal(diesel_3).commitment.transition(1)_:
-1 thermal(diesel_3).commitment.on(0)
+1 thermal(diesel_3).commitment.on(1)
-1 thermal(diesel_3).commitment.starts(1)
+1 thermal(diesel_3).commitment.stops(1)
= 0

c_e_thermal(diesel_3).commitment.transition(2)_:
-1 thermal(diesel_3).commitment.on(1)
+1 thermal(diesel_3).commitment.on(2)
-1 thermal(diesel_3).commitment.starts(2)
+1 thermal(diesel_3).commitment.stops(2)
= 0

c_u_thermal(diesel_3).commitment.min_up(0)_:
-1 thermal(diesel_3).commitment.on(0)
+1 thermal(diesel_3).commitment.starts(0)
<= 0

c_u_thermal(diesel_3).commitment.min_up(1)_:
-1 thermal(diesel_3).commitment.on(1)
+1 thermal(diesel_3).commitment.starts(1)
<= 0

c_u_thermal(diesel_3).commitment.min_up(2)_:
-1 thermal(diesel_3).commitment.on(2)
+1 thermal(diesel_3).commitment.starts(2)
<= 0

c_u_thermal(diesel_3).commitment.min_down(0)_:
+1 thermal(diesel_3).commitment.on(0)
+1 thermal(diesel_3).commitment.stops(0)
<= 1

c_u_thermal(diesel_3).commitment.min_down(1)_:
+1 thermal(diesel_3).commitment.on(1)
+1 thermal(diesel_3).commitment.stops(1)
<= 1

c_u_thermal(diesel_3).commitment.min_down(2)_:
+1 thermal(diesel_3).commitment.on(2)
+1 thermal(diesel_3).commitment.stops(2)
<= 1

c_u_thermal(diesel_3).output.capacity(0)_:
+1 thermal(diesel_3).output.above_min(0)
-3.0 thermal(diesel_3).commitment.on(0)
<= 0

c_u_thermal(diesel_3).output.capacity(1)_:
+1 thermal(diesel_3).output.above_min(1)
-3.0 thermal(diesel_3).commitment.on(1)
<= 0

c_u_thermal(diesel_3).output.capacity(2)_:
+1 thermal(diesel_3).output.above_min(2)
-3.0 thermal(diesel_3).commitment.on(2)
<= 0

bounds
   0 <= thermal(diesel_1).output.above_min(0) <= 3.0
   0 <= thermal(diesel_1).output.above_min(1) <= 3.0
   0 <= thermal(diesel_1).output.above_min(2) <= 3.0
   0 <= thermal(diesel_2).output.above_min(0) <= 3.0
   0 <= thermal(diesel_2).output.above_min(1) <= 3.0
   0 <= thermal(diesel_2).output.above_min(2) <= 3.0
   0 <= thermal(diesel_3).output.above_min(0) <= 3.0
   0 <= thermal(diesel_3).output.above_min(1) <= 3.0
   0 <= thermal(diesel_3).output.above_min(2) <= 3.0
   0.0 <= thermal(diesel_1).commitment.on(0) <= 1.0
   0.0 <= thermal(diesel_1).commitment.on(1) <= 1.0
   0.0 <= thermal(diesel_1).commitment.on(2) <= 1.0
   0 <= thermal(diesel_1).commitment.starts(0) <= 0
   0 <= thermal(diesel_1).commitment.starts(1) <= 1
   0 <= thermal(diesel_1).commitment.starts(2) <= 1
   0 <= thermal(diesel_1).commitment.stops(0) <= 0
   0 <= thermal(diesel_1).commitment.stops(1) <= 1
   0 <= thermal(diesel_1).commitment.stops(2) <= 1
   0.0 <= thermal(diesel_2).commitment.on(0) <= 1.0
   0.0 <= thermal(diesel_2).commitment.on(1) <= 1.0
   0.0 <= thermal(diesel_2).commitment.on(2) <= 1.0
   0 <= thermal(diesel_2).commitment.starts(0) <= 0
   0 <= thermal(diesel_2).commitment.starts(1) <= 1
   0 <= thermal(diesel_2).commitment.starts(2) <= 1
   0 <= thermal(diesel_2).commitment.stops(0) <= 0
   0 <= thermal(diesel_2).commitment.stops(1) <= 1
   0 <= thermal(diesel_2).commitment.stops(2) <= 1
   0.0 <= thermal(diesel_3).commitment.on(0) <= 1.0
   0.0 <= thermal(diesel_3).commitment.on(1) <= 1.0
   0.0 <= thermal(diesel_3).commitment.on(2) <= 1.0
   0 <= thermal(diesel_3).commitment.starts(0) <= 0
   0 <= thermal(diesel_3).commitment.starts(1) <= 1
   0 <= thermal(diesel_3).commitment.starts(2) <= 1
   0 <= thermal(diesel_3).commitment.stops(0) <= 0
   0 <= thermal(diesel_3).commitment.stops(1) <= 1
   0 <= thermal(diesel_3).commitment.stops(2) <= 1
general
  thermal(diesel_1).commitment.on(0)
  thermal(diesel_1).commitment.on(1)
  thermal(diesel_1).commitment.on(2)
  thermal(diesel_2).commitment.on(0)
  thermal(diesel_2).commitment.on(1)
  thermal(diesel_2).commitment.on(2)
  thermal(diesel_3).commitment.on(0)
  thermal(diesel_3).commitment.on(1)
  thermal(diesel_3).commitment.on(2)
end
