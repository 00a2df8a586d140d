\* Source Pyomo model name=case *\

min 
objective:
+220.0 thermal(diesel).commitment.on(0)
+220.0 thermal(diesel).commitment.on(1)
+220.0 thermal(diesel).commitment.on(2)
+180.0 thermal(diesel).output.above_min(0)
+180.0 thermal(diesel).output.above_min(1)
+180.0 thermal(diesel).output.above_min(2)
+3.0 pumped_hydro(lake).pump.starts(0)
+3.0 pumped_hydro(lake).pump.starts(1)
+3.0 pumped_hydro(lake).pump.starts(2)

s.t.

c_e_balance(0)_:
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
-1 pumped_hydro(lake).pump.flow(0)
+1 renewables(sun).power(0)
+1 pumped_hydro(lake).turbine.flow(0)
= 3.0

c_e_balance(1)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
-1 pumped_hydro(lake).pump.flow(1)
+1 renewables(sun).power(1)
+1 pumped_hydro(lake).turbine.flow(1)
= 9.0

c_e_balance(2)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
-1 pumped_hydro(lake).pump.flow(2)
+1 renewables(sun).power(2)
+1 pumped_hydro(lake).turbine.flow(2)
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

c_u_pumped_hydro(lake).one_mode(0)_:
+1 pumped_hydro(lake).turbine.on(0)
+1 pumped_hydro(lake).pump.on(0)
<= 1

c_u_pumped_hydro(lake).one_mode(1)_:
+1 pumped_hydro(lake).turbine.on(1)
+1 pumped_hydro(lake).pump.on(1)
<= 1

c_u_pumped_hydro(lake).one_mode(2)_:
+1 pumped_hydro(lake).turbine.on(2)
+1 pumped_hydro(lake).pump.on(2)
<= 1

c_l_pumped_hydro(lake).final_energy(2)_:
+1 pumped_hydro(lake).energy(2)
>= 2.0

c_e_pumped_hydro(lake).water_balance(0)_:
-0.8 pumped_hydro(lake).pump.flow(0)
+1 pumped_hydro(lake).turbine.flow(0)
+1 pumped_hydro(lake).energy(0)
= 2.0

c_e_pumped_hydro(lake).water_balance(1)_:
-0.8 pumped_hydro(lake).pump.flow(1)
+1 pumped_hydro(lake).turbine.flow(1)
-1 pumped_hydro(lake).energy(0)
+1 pumped_hydro(lake).energy(1)
= 0

c_e_pumped_hydro(lake).water_balance(2)_:
-0.8 pumped_hydro(lake).pump.flow(2)
+1 pumped_hydro(lake).turbine.flow(2)
-1 pumped_hydro(lake).energy(1)
+1 pumped_hydro(lake).energy(2)
= 0

c_u_pumped_hydro(lake).up_limit(0)_:
+1 pumped_hydro(lake).turbine.flow(0)
+2.0 pumped_hydro(lake).pump.on(0)
+1 pumped_hydro(lake).reserve_up(0)
<= 2.0

c_u_pumped_hydro(lake).up_limit(1)_:
+1 pumped_hydro(lake).turbine.flow(1)
+2.0 pumped_hydro(lake).pump.on(1)
+1 pumped_hydro(lake).reserve_up(1)
<= 2.0

c_u_pumped_hydro(lake).up_limit(2)_:
+1 pumped_hydro(lake).turbine.flow(2)
+2.0 pumped_hydro(lake).pump.on(2)
+1 pumped_hydro(lake).reserve_up(2)
<= 2.0

c_u_pumped_hydro(lake).down_limit(0)_:
+1 pumped_hydro(lake).pump.flow(0)
+2.0 pumped_hydro(lake).turbine.on(0)
+1 pumped_hydro(lake).reserve_down(0)
<= 2.0

c_u_pumped_hydro(lake).down_limit(1)_:
+1 pumped_hydro(lake).pump.flow(1)
+2.0 pumped_hydro(lake).turbine.on(1)
+1 pumped_hydro(lake).reserve_down(1)
<= 2.0

c_u_pumped_hydro(lake).down_limit(2)_:
+1 pumped_hydro(lake).pump.flow(2)
+2.0 pumped_hydro(lake).turbine.on(2)
+1 pumped_hydro(lake).reserve_down(2)
<= 2.0

c_u_pumped_hydro(lake).up_energy(0,start)_:
+1 pumped_hydro(lake).reserve_up(0)
<= 2.0

c_u_pumped_hydro(lake).up_energy(0,end)_:
-1 pumped_hydro(lake).energy(0)
+1 pumped_hydro(lake).reserve_up(0)
<= 0

c_u_pumped_hydro(lake).up_energy(1,start)_:
-1 pumped_hydro(lake).energy(0)
+1 pumped_hydro(lake).reserve_up(1)
<= 0

c_u_pumped_hydro(lake).up_energy(1,end)_:
-1 pumped_hydro(lake).energy(1)
+1 pumped_hydro(lake).reserve_up(1)
<= 0

c_u_pumped_hydro(lake).up_energy(2,start)_:
-1 pumped_hydro(lake).energy(1)
+1 pumped_hydro(lake).reserve_up(2)
<= 0

c_u_pumped_hydro(lake).up_energy(2,end)_:
-1 pumped_hydro(lake).energy(2)
+1 pumped_hydro(lake).reserve_up(2)
<= 0

c_u_pumped_hydro(lake).down_room(0,start)_:
+0.8 pumped_hydro(lake).reserve_down(0)
<= 2.0

c_u_pumped_hydro(lake).down_room(0,end)_:
+1 pumped_hydro(lake).energy(0)
+0.8 pumped_hydro(lake).reserve_down(0)
<= 4.0

c_u_pumped_hydro(lake).down_room(1,start)_:
+1 pumped_hydro(lake).energy(0)
+0.8 pumped_hydro(lake).reserve_down(1)
<= 4.0

c_u_pumped_hydro(lake).down_room(1,end)_:
+1 pumped_hydro(lake).energy(1)
+0.8 pumped_hydro(lake).reserve_down(1)
<= 4.0

c_u_pumped_hydro(lake).down_room(2,start)_:
+1 pumped_hydro(lake).energy(1)
+0.8 pumped_hydro(lake).reserve_down(2)
<= 4.0

c_u_pumped_hydro(lake).down_room(2,end)_:
+1 pumped_hydro(lake).energy(2)
+0.8 pumped_hydro(lake).reserve_down(2)
<= 4.0

c_u_pumped_hydro(lake).turbine.at_least(0)_:
-1 pumped_hydro(lake).turbine.flow(0)
+0.5 pumped_hydro(lake).turbine.on(0)
<= 0

c_u_pumped_hydro(lake).turbine.at_least(1)_:
-1 pumped_hydro(lake).turbine.flow(1)
+0.5 pumped_hydro(lake).turbine.on(1)
<= 0

c_u_pumped_hydro(lake).turbine.at_least(2)_:
-1 pumped_hydro(lake).turbine.flow(2)
+0.5 pumped_hydro(lake).turbine.on(2)
<= 0

c_u_pumped_hydro(lake).turbine.at_most(0)_:
+1 pumped_hydro(lake).turbine.flow(0)
-2.0 pumped_hydro(lake).turbine.on(0)
<= 0

c_u_pumped_hydro(lake).turbine.at_most(1)_:
+1 pumped_hydro(lake).turbine.flow(1)
-2.0 pumped_hydro(lake).turbine.on(1)
<= 0

c_u_pumped_hydro(lake).turbine.at_most(2)_:
+1 pumped_hydro(lake).turbine.flow(2)
-2.0 pumped_hydro(lake).turbine.on(2)
<= 0

c_e_pumped_hydro(lake).turbine.transition(0)_:
-1 pumped_hydro(lake).turbine.starts(0)
+1 pumped_hydro(lake).turbine.stops(0)
+1 pumped_hydro(lake).turbine.on(0)
= 0

c_e_pumped_hydro(lake).turbine.transition(1)_:
-1 pumped_hydro(lake).turbine.starts(1)
+1 pumped_hydro(lake).turbine.stops(1)
-1 pumped_hydro(lake).turbine.on(0)
+1 pumped_hydro(lake).turbine.on(1)
= 0

c_e_pumped_hydro(lake).turbine.transition(2)_:
-1 pumped_hydro(lake).turbine.starts(2)
+1 pumped_hydro(lake).turbine.stops(2)
-1 pumped_hydro(lake).turbine.on(1)
+1 pumped_hydro(lake).turbine.on(2)
= 0

c_u_pumped_hydro(lake).pump.at_least(0)_:
-1 pumped_hydro(lake).pump.flow(0)
<= 0

c_u_pumped_hydro(lake).pump.at_least(1)_:
-1 pumped_hydro(lake).pump.flow(1)
<= 0

c_u_pumped_hydro(lake).pump.at_least(2)_:
-1 pumped_hydro(lake).pump.flow(2)
<= 0

c_u_pumped_hydro(lake).pump.at_most(0)_:
+1 pumped_hydro(lake).pump.flow(0)
-2.0 pumped_hydro(lake).pump.on(0)
<= 0

c_u_pumped_hydro(lake).pump.at_most(1)_:
+1 pumped_hydro(lake).pump.flow(1)
-2.0 pumped_hydro(lake).pump.on(1)
<= 0

c_u_pumped_hydro(lake).pump.at_most(2)_:
+1 pumped_hydro(lake).pump.flow(2)
-2.0 pumped_hydro(lake).pump.on(2)
<= 0

c_e_pumped_hydro(lake).pump.transition(0)_:
-1 pumped_hydro(lake).pump.starts(0)
+1 pumped_hydro(lake).pump.stops(0)
+1 pumped_hydro(lake).pump.on(0)
= 0

c_e_pumped_hydro(lake).pump.transition(1)_:
-1 pumped_hydro(lake).pump.starts(1)
+1 pumped_hydro(lake).pump.stops(1)
-1 pumped_hydro(lake).pump.on(0)
+1 pumped_hydro(lake).pump.on(1)
= 0

c_e_pumped_hydro(lake).pump.transition(2)_:
-1 pumped_hydro(lake).pump.starts(2)
+1 pumped_hydro(lake).pump.stops(2)
-1 pumped_hydro(lake).pump.on(1)
+1 pumped_hydro(lake).pump.on(2)
= 0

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
   0 <= pumped_hydro(lake).turbine.starts(0) <= 1
   0 <= pumped_hydro(lake).turbine.starts(1) <= 1
   0 <= pumped_hydro(lake).turbine.starts(2) <= 1
   0 <= pumped_hydro(lake).turbine.stops(0) <= 1
   0 <= pumped_hydro(lake).turbine.stops(1) <= 1
   0 <= pumped_hydro(lake).turbine.stops(2) <= 1
   0 <= pumped_hydro(lake).pump.starts(0) <= 1
   0 <= pumped_hydro(lake).pump.starts(1) <= 1
   0 <= pumped_hydro(lake).pump.starts(2) <= 1
   0 <= pumped_hydro(lake).pump.stops(0) <= 1
   0 <= pumped_hydro(lake).pump.stops(1) <= 1
   0 <= pumped_hydro(lake).pump.stops(2) <= 1
   0 <= pumped_hydro(lake).pump.flow(0) <= 2.0
   0 <= pumped_hydro(lake).pump.flow(1) <= 2.0
   0 <= pumped_hydro(lake).pump.flow(2) <= 2.0
   1.0 <= renewables(sun).power(0) <= 5.0
   0.0 <= renewables(sun).power(1) <= 1.0
   0.0 <= renewables(sun).power(2) <= 0.0
   0 <= pumped_hydro(lake).turbine.flow(0) <= 2.0
   0 <= pumped_hydro(lake).turbine.flow(1) <= 2.0
   0 <= pumped_hydro(lake).turbine.flow(2) <= 2.0
   0 <= pumped_hydro(lake).turbine.on(0) <= 1
   0 <= pumped_hydro(lake).turbine.on(1) <= 1
   0 <= pumped_hydro(lake).turbine.on(2) <= 1
   0 <= pumped_hydro(lake).pump.on(0) <= 1
   0 <= pumped_hydro(lake).pump.on(1) <= 1
   0 <= pumped_hydro(lake).pump.on(2) <= 1
   0.0 <= pumped_hydro(lake).energy(0) <= 4.0
   0.0 <= pumped_hydro(lake).energy(1) <= 4.0
   0.0 <= pumped_hydro(lake).energy(2) <= 4.0
   0 <= pumped_hydro(lake).reserve_up(0) <= +inf
   0 <= pumped_hydro(lake).reserve_up(1) <= +inf
   0 <= pumped_hydro(lake).reserve_up(2) <= +inf
   0 <= pumped_hydro(lake).reserve_down(0) <= +inf
   0 <= pumped_hydro(lake).reserve_down(1) <= +inf
   0 <= pumped_hydro(lake).reserve_down(2) <= +inf
general
  thermal(diesel).commitment.on(0)
  thermal(diesel).commitment.on(1)
  thermal(diesel).commitment.on(2)
binary
  pumped_hydro(lake).turbine.on(0)
  pumped_hydro(lake).turbine.on(1)
  pumped_hydro(lake).turbine.on(2)
  pumped_hydro(lake).pump.on(0)
  pumped_hydro(lake).pump.on(1)
  pumped_hydro(lake).pump.on(2)
end
