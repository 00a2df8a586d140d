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
+2.0 thermal(slow).commitment.on(0)
+1 thermal(slow).output.above_min(0)
-1 batteries(store).charge(0)
+1 batteries(store).discharge(0)
= 3.0

c_e_balance(1)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
+2.0 thermal(slow).commitment.on(1)
+1 thermal(slow).output.above_min(1)
-1 batteries(store).charge(1)
+1 batteries(store).discharge(1)
= 9.0

c_e_balance(2)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
+2.0 thermal(slow).commitment.on(2)
+1 thermal(slow).output.above_min(2)
-1 batteries(store).charge(2)
+1 batteries(store).discharge(2)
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

c_e_frequency.total_inertia(0)_:
-20.0 thermal(diesel).commitment.on(0)
+1 frequency.inertia(0)
= 8.0

c_e_frequency.total_inertia(1)_:
-20.0 thermal(diesel).commitment.on(1)
+1 frequency.inertia(1)
= 8.0

c_e_frequency.total_inertia(2)_:
-20.0 thermal(diesel).commitment.on(2)
+1 frequency.inertia(2)
= 8.0

c_e_frequency.counting(diesel,0,1)_:
-1 thermal(diesel).commitment.on(0)
+1 frequency.at_least(diesel,0,1)
+1 frequency.at_least(diesel,0,2)
+1 frequency.at_least(diesel,0,3)
= 0

c_u_frequency.counting(diesel,0,2)_:
-1 frequency.at_least(diesel,0,1)
+1 frequency.at_least(diesel,0,2)
<= 0

c_u_frequency.counting(diesel,0,3)_:
-1 frequency.at_least(diesel,0,2)
+1 frequency.at_least(diesel,0,3)
<= 0

c_e_frequency.counting(diesel,1,1)_:
-1 thermal(diesel).commitment.on(1)
+1 frequency.at_least(diesel,1,1)
+1 frequency.at_least(diesel,1,2)
+1 frequency.at_least(diesel,1,3)
= 0

c_u_frequency.counting(diesel,1,2)_:
-1 frequency.at_least(diesel,1,1)
+1 frequency.at_least(diesel,1,2)
<= 0

c_u_frequency.counting(diesel,1,3)_:
-1 frequency.at_least(diesel,1,2)
+1 frequency.at_least(diesel,1,3)
<= 0

c_e_frequency.counting(diesel,2,1)_:
-1 thermal(diesel).commitment.on(2)
+1 frequency.at_least(diesel,2,1)
+1 frequency.at_least(diesel,2,2)
+1 frequency.at_least(diesel,2,3)
= 0

c_u_frequency.counting(diesel,2,2)_:
-1 frequency.at_least(diesel,2,1)
+1 frequency.at_least(diesel,2,2)
<= 0

c_u_frequency.counting(diesel,2,3)_:
-1 frequency.at_least(diesel,2,2)
+1 frequency.at_least(diesel,2,3)
<= 0

c_u_frequency.trip(diesel,0,1)_:
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
-0.08 frequency.inertia(0)
+1.6 frequency.at_least(diesel,0,1)
-4.0 frequency.at_least(diesel,0,2)
-4.0 frequency.at_least(diesel,0,3)
<= 0

c_u_frequency.trip(diesel,0,2)_:
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
-0.16 frequency.inertia(0)
+3.2 frequency.at_least(diesel,0,1)
-4.0 frequency.at_least(diesel,0,3)
<= 0

c_u_frequency.trip(diesel,0,3)_:
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
-0.24 frequency.inertia(0)
+4.8 frequency.at_least(diesel,0,1)
<= 0

c_u_frequency.trip(diesel,1,1)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
-0.08 frequency.inertia(1)
+1.6 frequency.at_least(diesel,1,1)
-4.0 frequency.at_least(diesel,1,2)
-4.0 frequency.at_least(diesel,1,3)
<= 0

c_u_frequency.trip(diesel,1,2)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
-0.16 frequency.inertia(1)
+3.2 frequency.at_least(diesel,1,1)
-4.0 frequency.at_least(diesel,1,3)
<= 0

c_u_frequency.trip(diesel,1,3)_:
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
-0.24 frequency.inertia(1)
+4.8 frequency.at_least(diesel,1,1)
<= 0

c_u_frequency.trip(diesel,2,1)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
-0.08 frequency.inertia(2)
+1.6 frequency.at_least(diesel,2,1)
-4.0 frequency.at_least(diesel,2,2)
-4.0 frequency.at_least(diesel,2,3)
<= 0

c_u_frequency.trip(diesel,2,2)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
-0.16 frequency.inertia(2)
+3.2 frequency.at_least(diesel,2,1)
-4.0 frequency.at_least(diesel,2,3)
<= 0

c_u_frequency.trip(diesel,2,3)_:
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
-0.24 frequency.inertia(2)
+4.8 frequency.at_least(diesel,2,1)
<= 0

c_u_frequency.trip(slow,0,1)_:
+2.0 thermal(slow).commitment.on(0)
+1 thermal(slow).output.above_min(0)
-0.08 frequency.inertia(0)
<= 0

c_u_frequency.trip(slow,1,1)_:
+2.0 thermal(slow).commitment.on(1)
+1 thermal(slow).output.above_min(1)
-0.08 frequency.inertia(1)
<= 0

c_u_frequency.trip(slow,2,1)_:
+2.0 thermal(slow).commitment.on(2)
+1 thermal(slow).output.above_min(2)
-0.08 frequency.inertia(2)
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
   0 <= batteries(store).charge(0) <= 2.0
   0 <= batteries(store).charge(1) <= 2.0
   0 <= batteries(store).charge(2) <= 2.0
   0 <= batteries(store).discharge(0) <= 2.0
   0 <= batteries(store).discharge(1) <= 2.0
   0 <= batteries(store).discharge(2) <= 2.0
   0 <= thermal(slow).output.reserve_up(0) <= 6.0
   0 <= thermal(slow).output.reserve_up(1) <= 6.0
   0 <= thermal(slow).output.reserve_up(2) <= 6.0
   0 <= thermal(slow).output.reserve_down(0) <= 6.0
   0 <= thermal(slow).output.reserve_down(1) <= 6.0
   0 <= thermal(slow).output.reserve_down(2) <= 6.0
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
   -inf <= frequency.inertia(0) <= +inf
   -inf <= frequency.inertia(1) <= +inf
   -inf <= frequency.inertia(2) <= +inf
   0 <= frequency.at_least(diesel,0,1) <= 1
   0 <= frequency.at_least(diesel,0,2) <= 1
   0 <= frequency.at_least(diesel,0,3) <= 1
   0 <= frequency.at_least(diesel,1,1) <= 1
   0 <= frequency.at_least(diesel,1,2) <= 1
   0 <= frequency.at_least(diesel,1,3) <= 1
   0 <= frequency.at_least(diesel,2,1) <= 1
   0 <= frequency.at_least(diesel,2,2) <= 1
   0 <= frequency.at_least(diesel,2,3) <= 1
general
  thermal(diesel).commitment.on(0)
  thermal(diesel).commitment.on(1)
  thermal(diesel).commitment.on(2)
  thermal(slow).commitment.on(0)
  thermal(slow).commitment.on(1)
  thermal(slow).commitment.on(2)
binary
  batteries(store).one_way.is_forward(0)
  batteries(store).one_way.is_forward(1)
  batteries(store).one_way.is_forward(2)
  frequency.at_least(diesel,0,1)
  frequency.at_least(diesel,0,2)
  frequency.at_least(diesel,0,3)
  frequency.at_least(diesel,1,1)
  frequency.at_least(diesel,1,2)
  frequency.at_least(diesel,1,3)
  frequency.at_least(diesel,2,1)
  frequency.at_least(diesel,2,2)
  frequency.at_least(diesel,2,3)
end
