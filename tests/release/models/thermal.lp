\* Source Pyomo model name=case *\

min 
objective:
+220.0 thermal(diesel).commitment.on(0)
+220.0 thermal(diesel).commitment.on(1)
+220.0 thermal(diesel).commitment.on(2)
+180.0 thermal(diesel).output.above_min(0)
+180.0 thermal(diesel).output.above_min(1)
+180.0 thermal(diesel).output.above_min(2)
+200.0 thermal(slow).commitment.on(0)
+200.0 thermal(slow).commitment.on(1)
+200.0 thermal(slow).commitment.on(2)
+100.0 thermal(slow).output.above_min(0)
+100.0 thermal(slow).output.above_min(1)
+100.0 thermal(slow).output.above_min(2)
+50.0 thermal(slow).running_cost.beyond(0,1)
+50.0 thermal(slow).running_cost.beyond(1,1)
+50.0 thermal(slow).running_cost.beyond(2,1)
+90.0 thermal(slow).commitment.starts(0)
+90.0 thermal(slow).commitment.starts(1)
+90.0 thermal(slow).commitment.starts(2)
+5.0 thermal(slow).commitment.stops(0)
+5.0 thermal(slow).commitment.stops(1)
+5.0 thermal(slow).commitment.stops(2)
-70.0 thermal(slow).start_cost.matched(_2.0,0)
-70.0 thermal(slow).start_cost.matched(0,2)
+150.0 thermal(valves).running_cost.units(0,0)
+400.0 thermal(valves).running_cost.units(0,1)
+150.0 thermal(valves).running_cost.units(1,0)
+400.0 thermal(valves).running_cost.units(1,1)
+150.0 thermal(valves).running_cost.units(2,0)
+400.0 thermal(valves).running_cost.units(2,1)
+250.0 thermal(valves).running_cost.along(0,0)
+50.0 thermal(valves).running_cost.along(0,1)
+250.0 thermal(valves).running_cost.along(1,0)
+50.0 thermal(valves).running_cost.along(1,1)
+250.0 thermal(valves).running_cost.along(2,0)
+50.0 thermal(valves).running_cost.along(2,1)

s.t.

c_e_balance(0)_:
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
+2.0 thermal(slow).commitment.on(0)
+1 thermal(slow).output.above_min(0)
+1 thermal(valves).commitment.on(0)
+1 thermal(valves).output.above_min(0)
= 3.0

c_e_balance(1)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
+2.0 thermal(slow).commitment.on(1)
+1 thermal(slow).output.above_min(1)
+1 thermal(valves).commitment.on(1)
+1 thermal(valves).output.above_min(1)
= 9.0

c_e_balance(2)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
+2.0 thermal(slow).commitment.on(2)
+1 thermal(slow).output.above_min(2)
+1 thermal(valves).commitment.on(2)
+1 thermal(valves).output.above_min(2)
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

c_e_thermal(slow).commitment.transition(0)_:
+1 thermal(slow).commitment.on(0)
-1 thermal(slow).commitment.starts(0)
+1 thermal(slow).commitment.stops(0)
= 0

c_e_thermal(slow).commitment.transition(1)_:
-1 thermal(slow).commitment.on(0)
+1 thermal(slow).commitment.on(1)
-1 thermal(slow).commitment.starts(1)
+1 thermal(slow).commitment.stops(1)
= 0

c_e_thermal(slow).commitment.transition(2)_:
-1 thermal(slow).commitment.on(1)
+1 thermal(slow).commitment.on(2)
-1 thermal(slow).commitment.starts(2)
+1 thermal(slow).commitment.stops(2)
= 0

c_u_thermal(slow).commitment.min_up(0)_:
-1 thermal(slow).commitment.on(0)
+1 thermal(slow).commitment.starts(0)
<= 0

c_u_thermal(slow).commitment.min_up(1)_:
-1 thermal(slow).commitment.on(1)
+1 thermal(slow).commitment.starts(0)
+1 thermal(slow).commitment.starts(1)
<= 0

c_u_thermal(slow).commitment.min_up(2)_:
-1 thermal(slow).commitment.on(2)
+1 thermal(slow).commitment.starts(1)
+1 thermal(slow).commitment.starts(2)
<= 0

c_u_thermal(slow).commitment.min_down(0)_:
+1 thermal(slow).commitment.on(0)
+1 thermal(slow).commitment.stops(0)
<= 1

c_u_thermal(slow).commitment.min_down(1)_:
+1 thermal(slow).commitment.on(1)
+1 thermal(slow).commitment.stops(0)
+1 thermal(slow).commitment.stops(1)
<= 1

c_u_thermal(slow).commitment.min_down(2)_:
+1 thermal(slow).commitment.on(2)
+1 thermal(slow).commitment.stops(1)
+1 thermal(slow).commitment.stops(2)
<= 1

c_u_thermal(slow).output.capacity(0,0)_:
-6.0 thermal(slow).commitment.on(0)
+1 thermal(slow).output.above_min(0)
+4.0 thermal(slow).commitment.starts(0)
+5.0 thermal(slow).commitment.stops(1)
+1 thermal(slow).output.reserve_up(0)
<= 0

c_u_thermal(slow).output.capacity(1,0)_:
-6.0 thermal(slow).commitment.on(1)
+1 thermal(slow).output.above_min(1)
+4.0 thermal(slow).commitment.starts(1)
+5.0 thermal(slow).commitment.stops(2)
+1 thermal(slow).output.reserve_up(1)
<= 0

c_u_thermal(slow).output.capacity(2,0)_:
-6.0 thermal(slow).commitment.on(2)
+1 thermal(slow).output.above_min(2)
+1 thermal(slow).commitment.starts(1)
+4.0 thermal(slow).commitment.starts(2)
+1 thermal(slow).output.reserve_up(2)
<= 0

c_u_thermal(slow).output.footroom(0)_:
-1 thermal(slow).output.above_min(0)
+1 thermal(slow).output.reserve_down(0)
<= 0

c_u_thermal(slow).output.footroom(1)_:
-1 thermal(slow).output.above_min(1)
+1 thermal(slow).output.reserve_down(1)
<= 0

c_u_thermal(slow).output.footroom(2)_:
-1 thermal(slow).output.above_min(2)
+1 thermal(slow).output.reserve_down(2)
<= 0

c_u_thermal(slow).output.ramp_up(1)_:
-3.0 thermal(slow).commitment.on(1)
-1 thermal(slow).output.above_min(0)
+1 thermal(slow).output.above_min(1)
+1.0 thermal(slow).commitment.starts(1)
+1 thermal(slow).output.reserve_up(1)
<= 0

c_u_thermal(slow).output.ramp_up(2)_:
-3.0 thermal(slow).commitment.on(2)
-1 thermal(slow).output.above_min(1)
+1 thermal(slow).output.above_min(2)
+1.0 thermal(slow).commitment.starts(2)
+1 thermal(slow).output.reserve_up(2)
<= 0

c_u_thermal(slow).output.ramp_down(1)_:
-2.0 thermal(slow).commitment.on(1)
+1 thermal(slow).output.above_min(0)
-1 thermal(slow).output.above_min(1)
+2.0 thermal(slow).commitment.starts(1)
-1 thermal(slow).commitment.stops(1)
+1 thermal(slow).output.reserve_down(1)
<= 0

c_u_thermal(slow).output.ramp_down(2)_:
-2.0 thermal(slow).commitment.on(2)
+1 thermal(slow).output.above_min(1)
-1 thermal(slow).output.above_min(2)
+2.0 thermal(slow).commitment.starts(2)
-1 thermal(slow).commitment.stops(2)
+1 thermal(slow).output.reserve_down(2)
<= 0

c_u_thermal(slow).output.way_to_stop(0)_:
-6.0 thermal(slow).commitment.on(0)
+1 thermal(slow).output.above_min(0)
+4.0 thermal(slow).commitment.starts(0)
+5.0 thermal(slow).commitment.stops(1)
<= 0

c_u_thermal(slow).running_cost.bend(0,1,0)_:
-3.0 thermal(slow).commitment.on(0)
+1 thermal(slow).output.above_min(0)
-1 thermal(slow).running_cost.beyond(0,1)
+1 thermal(slow).commitment.starts(0)
+2.0 thermal(slow).commitment.stops(1)
<= 0

c_u_thermal(slow).running_cost.bend(1,1,0)_:
-3.0 thermal(slow).commitment.on(1)
+1 thermal(slow).output.above_min(1)
-1 thermal(slow).running_cost.beyond(1,1)
+1 thermal(slow).commitment.starts(1)
+2.0 thermal(slow).commitment.stops(2)
<= 0

c_u_thermal(slow).running_cost.bend(2,1,0)_:
-3.0 thermal(slow).commitment.on(2)
+1 thermal(slow).output.above_min(2)
-1 thermal(slow).running_cost.beyond(2,1)
+1 thermal(slow).commitment.starts(2)
<= 0

c_u_thermal(slow).start_cost.one_stop_a_start(0)_:
-1 thermal(slow).commitment.starts(0)
+1 thermal(slow).start_cost.matched(_2.0,0)
<= 0

c_u_thermal(slow).start_cost.one_stop_a_start(2)_:
-1 thermal(slow).commitment.starts(2)
+1 thermal(slow).start_cost.matched(0,2)
<= 0

c_u_thermal(slow).start_cost.one_start_a_stop(_2.0)_:
+1 thermal(slow).start_cost.matched(_2.0,0)
<= 1

c_u_thermal(slow).start_cost.one_start_a_stop(0)_:
-1 thermal(slow).commitment.stops(0)
+1 thermal(slow).start_cost.matched(0,2)
<= 0

c_e_thermal(valves).commitment.transition(1)_:
-1 thermal(valves).commitment.starts(1)
+1 thermal(valves).commitment.stops(1)
-1 thermal(valves).commitment.on(0)
+1 thermal(valves).commitment.on(1)
= 0

c_e_thermal(valves).commitment.transition(2)_:
-1 thermal(valves).commitment.starts(2)
+1 thermal(valves).commitment.stops(2)
-1 thermal(valves).commitment.on(1)
+1 thermal(valves).commitment.on(2)
= 0

c_u_thermal(valves).commitment.min_up(0)_:
+1 thermal(valves).commitment.starts(0)
-1 thermal(valves).commitment.on(0)
<= 0

c_u_thermal(valves).commitment.min_up(1)_:
+1 thermal(valves).commitment.starts(1)
-1 thermal(valves).commitment.on(1)
<= 0

c_u_thermal(valves).commitment.min_up(2)_:
+1 thermal(valves).commitment.starts(2)
-1 thermal(valves).commitment.on(2)
<= 0

c_u_thermal(valves).commitment.min_down(0)_:
+1 thermal(valves).commitment.stops(0)
+1 thermal(valves).commitment.on(0)
<= 2

c_u_thermal(valves).commitment.min_down(1)_:
+1 thermal(valves).commitment.stops(1)
+1 thermal(valves).commitment.on(1)
<= 2

c_u_thermal(valves).commitment.min_down(2)_:
+1 thermal(valves).commitment.stops(2)
+1 thermal(valves).commitment.on(2)
<= 2

c_u_thermal(valves).output.capacity(0)_:
-2.0 thermal(valves).commitment.on(0)
+1 thermal(valves).output.above_min(0)
<= 0

c_u_thermal(valves).output.capacity(1)_:
-2.0 thermal(valves).commitment.on(1)
+1 thermal(valves).output.above_min(1)
<= 0

c_u_thermal(valves).output.capacity(2)_:
-2.0 thermal(valves).commitment.on(2)
+1 thermal(valves).output.above_min(2)
<= 0

c_e_thermal(valves).running_cost.all_units(0)_:
+1 thermal(valves).running_cost.units(0,0)
+1 thermal(valves).running_cost.units(0,1)
-1 thermal(valves).commitment.on(0)
= 0

c_e_thermal(valves).running_cost.all_units(1)_:
+1 thermal(valves).running_cost.units(1,0)
+1 thermal(valves).running_cost.units(1,1)
-1 thermal(valves).commitment.on(1)
= 0

c_e_thermal(valves).running_cost.all_units(2)_:
+1 thermal(valves).running_cost.units(2,0)
+1 thermal(valves).running_cost.units(2,1)
-1 thermal(valves).commitment.on(2)
= 0

c_e_thermal(valves).running_cost.all_output(0)_:
-1 thermal(valves).running_cost.units(0,1)
-1 thermal(valves).running_cost.along(0,0)
-1 thermal(valves).running_cost.along(0,1)
+1 thermal(valves).output.above_min(0)
= 0

c_e_thermal(valves).running_cost.all_output(1)_:
-1 thermal(valves).running_cost.units(1,1)
-1 thermal(valves).running_cost.along(1,0)
-1 thermal(valves).running_cost.along(1,1)
+1 thermal(valves).output.above_min(1)
= 0

c_e_thermal(valves).running_cost.all_output(2)_:
-1 thermal(valves).running_cost.units(2,1)
-1 thermal(valves).running_cost.along(2,0)
-1 thermal(valves).running_cost.along(2,1)
+1 thermal(valves).output.above_min(2)
= 0

c_u_thermal(valves).running_cost.width(0,0)_:
-1 thermal(valves).running_cost.units(0,0)
+1 thermal(valves).running_cost.along(0,0)
<= 0

c_u_thermal(valves).running_cost.width(0,1)_:
-1 thermal(valves).running_cost.units(0,1)
+1 thermal(valves).running_cost.along(0,1)
<= 0

c_u_thermal(valves).running_cost.width(1,0)_:
-1 thermal(valves).running_cost.units(1,0)
+1 thermal(valves).running_cost.along(1,0)
<= 0

c_u_thermal(valves).running_cost.width(1,1)_:
-1 thermal(valves).running_cost.units(1,1)
+1 thermal(valves).running_cost.along(1,1)
<= 0

c_u_thermal(valves).running_cost.width(2,0)_:
-1 thermal(valves).running_cost.units(2,0)
+1 thermal(valves).running_cost.along(2,0)
<= 0

c_u_thermal(valves).running_cost.width(2,1)_:
-1 thermal(valves).running_cost.units(2,1)
+1 thermal(valves).running_cost.along(2,1)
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
   0.0 <= thermal(slow).commitment.on(0) <= 1.0
   0.0 <= thermal(slow).commitment.on(1) <= 1.0
   0.0 <= thermal(slow).commitment.on(2) <= 1.0
   0 <= thermal(slow).output.above_min(0) <= 6.0
   0 <= thermal(slow).output.above_min(1) <= 6.0
   0 <= thermal(slow).output.above_min(2) <= 6.0
   0 <= thermal(slow).running_cost.beyond(0,1) <= 6.0
   0 <= thermal(slow).running_cost.beyond(1,1) <= 6.0
   0 <= thermal(slow).running_cost.beyond(2,1) <= 6.0
   0 <= thermal(slow).commitment.starts(0) <= 1
   0 <= thermal(slow).commitment.starts(1) <= 1
   0 <= thermal(slow).commitment.starts(2) <= 1
   0 <= thermal(slow).commitment.stops(0) <= 1
   0 <= thermal(slow).commitment.stops(1) <= 1
   0 <= thermal(slow).commitment.stops(2) <= 1
   0 <= thermal(slow).start_cost.matched(_2.0,0) <= +inf
   0 <= thermal(slow).start_cost.matched(0,2) <= +inf
   0 <= thermal(valves).running_cost.units(0,0) <= 2
   0 <= thermal(valves).running_cost.units(0,1) <= 2
   0 <= thermal(valves).running_cost.units(1,0) <= 2
   0 <= thermal(valves).running_cost.units(1,1) <= 2
   0 <= thermal(valves).running_cost.units(2,0) <= 2
   0 <= thermal(valves).running_cost.units(2,1) <= 2
   0 <= thermal(valves).running_cost.along(0,0) <= +inf
   0 <= thermal(valves).running_cost.along(0,1) <= +inf
   0 <= thermal(valves).running_cost.along(1,0) <= +inf
   0 <= thermal(valves).running_cost.along(1,1) <= +inf
   0 <= thermal(valves).running_cost.along(2,0) <= +inf
   0 <= thermal(valves).running_cost.along(2,1) <= +inf
   0 <= thermal(valves).commitment.starts(0) <= 0
   0 <= thermal(valves).commitment.starts(1) <= 2
   0 <= thermal(valves).commitment.starts(2) <= 2
   0 <= thermal(valves).commitment.stops(0) <= 0
   0 <= thermal(valves).commitment.stops(1) <= 2
   0 <= thermal(valves).commitment.stops(2) <= 2
   0.0 <= thermal(valves).commitment.on(0) <= 2.0
   0.0 <= thermal(valves).commitment.on(1) <= 2.0
   0.0 <= thermal(valves).commitment.on(2) <= 2.0
   0 <= thermal(valves).output.above_min(0) <= 4.0
   0 <= thermal(valves).output.above_min(1) <= 4.0
   0 <= thermal(valves).output.above_min(2) <= 4.0
   0 <= thermal(slow).output.reserve_up(0) <= 6.0
   0 <= thermal(slow).output.reserve_up(1) <= 6.0
   0 <= thermal(slow).output.reserve_up(2) <= 6.0
   0 <= thermal(slow).output.reserve_down(0) <= 6.0
   0 <= thermal(slow).output.reserve_down(1) <= 6.0
   0 <= thermal(slow).output.reserve_down(2) <= 6.0
general
  thermal(diesel).commitment.on(0)
  thermal(diesel).commitment.on(1)
  thermal(diesel).commitment.on(2)
  thermal(slow).commitment.on(0)
  thermal(slow).commitment.on(1)
  thermal(slow).commitment.on(2)
  thermal(valves).running_cost.units(0,0)
  thermal(valves).running_cost.units(0,1)
  thermal(valves).running_cost.units(1,0)
  thermal(valves).running_cost.units(1,1)
  thermal(valves).running_cost.units(2,0)
  thermal(valves).running_cost.units(2,1)
  thermal(valves).commitment.on(0)
  thermal(valves).commitment.on(1)
  thermal(valves).commitment.on(2)
end
