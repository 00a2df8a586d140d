\* Source Pyomo model name=case *\

min 
objective:
+220.0 thermal(diesel).commitment.on(0)
+220.0 thermal(diesel).commitment.on(1)
+220.0 thermal(diesel).commitment.on(2)
+180.0 thermal(diesel).output.above_min(0)
+180.0 thermal(diesel).output.above_min(1)
+180.0 thermal(diesel).output.above_min(2)
+2.0 batteries(store).charge(0)
+2.0 batteries(store).charge(1)
+2.0 batteries(store).charge(2)
+2.0 batteries(store).discharge(0)
+2.0 batteries(store).discharge(1)
+2.0 batteries(store).discharge(2)

s.t.

c_e_balance(0)_:
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
-1 batteries(store).charge(0)
+1 batteries(store).discharge(0)
+1 renewables(sun).power(0)
= 3.0

c_e_balance(1)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
-1 batteries(store).charge(1)
+1 batteries(store).discharge(1)
+1 renewables(sun).power(1)
= 9.0

c_e_balance(2)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
-1 batteries(store).charge(2)
+1 batteries(store).discharge(2)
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

c_l_batteries(store).final_energy(2)_:
+1 batteries(store).energy(2)
>= 1.5

c_e_batteries(store).energy_balance(0)_:
-0.9 batteries(store).charge(0)
+1 batteries(store).discharge(0)
+1 batteries(store).energy(0)
= 1.5

c_e_batteries(store).energy_balance(1)_:
-0.9 batteries(store).charge(1)
+1 batteries(store).discharge(1)
-1 batteries(store).energy(0)
+1 batteries(store).energy(1)
= 0

c_e_batteries(store).energy_balance(2)_:
-0.9 batteries(store).charge(2)
+1 batteries(store).discharge(2)
-1 batteries(store).energy(1)
+1 batteries(store).energy(2)
= 0

c_u_batteries(store).up_limit(0)_:
-1 batteries(store).charge(0)
+1 batteries(store).discharge(0)
+1 batteries(store).reserve_up(0)
<= 2.0

c_u_batteries(store).up_limit(1)_:
-1 batteries(store).charge(1)
+1 batteries(store).discharge(1)
+1 batteries(store).reserve_up(1)
<= 2.0

c_u_batteries(store).up_limit(2)_:
-1 batteries(store).charge(2)
+1 batteries(store).discharge(2)
+1 batteries(store).reserve_up(2)
<= 2.0

c_u_batteries(store).down_limit(0)_:
+1 batteries(store).charge(0)
-1 batteries(store).discharge(0)
+1 batteries(store).reserve_down(0)
<= 2.0

c_u_batteries(store).down_limit(1)_:
+1 batteries(store).charge(1)
-1 batteries(store).discharge(1)
+1 batteries(store).reserve_down(1)
<= 2.0

c_u_batteries(store).down_limit(2)_:
+1 batteries(store).charge(2)
-1 batteries(store).discharge(2)
+1 batteries(store).reserve_down(2)
<= 2.0

c_u_batteries(store).up_energy(0,start)_:
-1 batteries(store).charge(0)
+1 batteries(store).reserve_up(0)
<= 1.5

c_u_batteries(store).up_energy(0,end)_:
-1 batteries(store).charge(0)
-1 batteries(store).energy(0)
+1 batteries(store).reserve_up(0)
<= 0

c_u_batteries(store).up_energy(1,start)_:
-1 batteries(store).charge(1)
-1 batteries(store).energy(0)
+1 batteries(store).reserve_up(1)
<= 0

c_u_batteries(store).up_energy(1,end)_:
-1 batteries(store).charge(1)
-1 batteries(store).energy(1)
+1 batteries(store).reserve_up(1)
<= 0

c_u_batteries(store).up_energy(2,start)_:
-1 batteries(store).charge(2)
-1 batteries(store).energy(1)
+1 batteries(store).reserve_up(2)
<= 0

c_u_batteries(store).up_energy(2,end)_:
-1 batteries(store).charge(2)
-1 batteries(store).energy(2)
+1 batteries(store).reserve_up(2)
<= 0

c_u_batteries(store).down_room(0,start)_:
-0.9 batteries(store).discharge(0)
+0.9 batteries(store).reserve_down(0)
<= 1.5

c_u_batteries(store).down_room(0,end)_:
-0.9 batteries(store).discharge(0)
+1 batteries(store).energy(0)
+0.9 batteries(store).reserve_down(0)
<= 3.0

c_u_batteries(store).down_room(1,start)_:
-0.9 batteries(store).discharge(1)
+1 batteries(store).energy(0)
+0.9 batteries(store).reserve_down(1)
<= 3.0

c_u_batteries(store).down_room(1,end)_:
-0.9 batteries(store).discharge(1)
+1 batteries(store).energy(1)
+0.9 batteries(store).reserve_down(1)
<= 3.0

c_u_batteries(store).down_room(2,start)_:
-0.9 batteries(store).discharge(2)
+1 batteries(store).energy(1)
+0.9 batteries(store).reserve_down(2)
<= 3.0

c_u_batteries(store).down_room(2,end)_:
-0.9 batteries(store).discharge(2)
+1 batteries(store).energy(2)
+0.9 batteries(store).reserve_down(2)
<= 3.0

c_u_batteries(store).one_way.forward_limit(0)_:
+1 batteries(store).discharge(0)
-2.0 batteries(store).one_way.is_forward(0)
<= 0

c_u_batteries(store).one_way.forward_limit(1)_:
+1 batteries(store).discharge(1)
-2.0 batteries(store).one_way.is_forward(1)
<= 0

c_u_batteries(store).one_way.forward_limit(2)_:
+1 batteries(store).discharge(2)
-2.0 batteries(store).one_way.is_forward(2)
<= 0

c_u_batteries(store).one_way.backward_limit(0)_:
+1 batteries(store).charge(0)
+2.0 batteries(store).one_way.is_forward(0)
<= 2.0

c_u_batteries(store).one_way.backward_limit(1)_:
+1 batteries(store).charge(1)
+2.0 batteries(store).one_way.is_forward(1)
<= 2.0

c_u_batteries(store).one_way.backward_limit(2)_:
+1 batteries(store).charge(2)
+2.0 batteries(store).one_way.is_forward(2)
<= 2.0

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
   0 <= batteries(store).charge(0) <= 2.0
   0 <= batteries(store).charge(1) <= 2.0
   0 <= batteries(store).charge(2) <= 2.0
   0 <= batteries(store).discharge(0) <= 2.0
   0 <= batteries(store).discharge(1) <= 2.0
   0 <= batteries(store).discharge(2) <= 2.0
   1.0 <= renewables(sun).power(0) <= 5.0
   0.0 <= renewables(sun).power(1) <= 1.0
   0.0 <= renewables(sun).power(2) <= 0.0
   0.0 <= batteries(store).energy(0) <= 3.0
   0.0 <= batteries(store).energy(1) <= 3.0
   0.0 <= batteries(store).energy(2) <= 3.0
   0 <= batteries(store).reserve_up(0) <= +inf
   0 <= batteries(store).reserve_up(1) <= +inf
   0 <= batteries(store).reserve_up(2) <= +inf
   0 <= batteries(store).reserve_down(0) <= +inf
   0 <= batteries(store).reserve_down(1) <= +inf
   0 <= batteries(store).reserve_down(2) <= +inf
   0 <= batteries(store).one_way.is_forward(0) <= 1
   0 <= batteries(store).one_way.is_forward(1) <= 1
   0 <= batteries(store).one_way.is_forward(2) <= 1
general
  thermal(diesel).commitment.on(0)
  thermal(diesel).commitment.on(1)
  thermal(diesel).commitment.on(2)
binary
  batteries(store).one_way.is_forward(0)
  batteries(store).one_way.is_forward(1)
  batteries(store).one_way.is_forward(2)
end
