\* Source Pyomo model name=case *\

min 
objective:
+90.0 activation(0).up(0)
+54.0 activation(0).up(1)
+36.0 activation(0).up(2)
+54.0 activation(0).up(3)
+36.0 activation(0).up(4)
-90.0 activation(0).down(0)
-54.0 activation(0).down(1)
-36.0 activation(0).down(2)
-54.0 activation(0).down(3)
-36.0 activation(0).down(4)
+1.0 batteries(store).charge(0)
+0.6 batteries(store).charge(1)
+0.4 batteries(store).charge(2)
+0.6 batteries(store).charge(3)
+0.4 batteries(store).charge(4)
+1.0 batteries(store).discharge(0)
+0.6 batteries(store).discharge(1)
+0.4 batteries(store).discharge(2)
+0.6 batteries(store).discharge(3)
+0.4 batteries(store).discharge(4)
+0.9999999999999998 risk.excess(0)
+0.6666666666666666 risk.excess(1)
+0.5 risk.threshold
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
+1 activation(0).up(0)
-1 activation(0).down(0)
-1 batteries(store).charge(0)
+1 batteries(store).discharge(0)
+1 pumped_hydro(lake).activation.up(0)
-1 pumped_hydro(lake).activation.down(0)
+1 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
-1 pumped_hydro(lake).pump.flow(0)
+1 pumped_hydro(lake).turbine.flow(0)
= 3.0

c_e_balance(1)_:
+1 activation(0).up(1)
-1 activation(0).down(1)
-1 batteries(store).charge(1)
+1 batteries(store).discharge(1)
+1 pumped_hydro(lake).activation.up(1)
-1 pumped_hydro(lake).activation.down(1)
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
-1 pumped_hydro(lake).pump.flow(1)
+1 pumped_hydro(lake).turbine.flow(1)
= 9.0

c_e_balance(2)_:
+1 activation(0).up(2)
-1 activation(0).down(2)
-1 batteries(store).charge(2)
+1 batteries(store).discharge(2)
+1 pumped_hydro(lake).activation.up(2)
-1 pumped_hydro(lake).activation.down(2)
+1 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
-1 pumped_hydro(lake).pump.flow(1)
+1 pumped_hydro(lake).turbine.flow(1)
= 11.0

c_e_balance(3)_:
+1 activation(0).up(3)
-1 activation(0).down(3)
-1 batteries(store).charge(3)
+1 batteries(store).discharge(3)
+1 pumped_hydro(lake).activation.up(3)
-1 pumped_hydro(lake).activation.down(3)
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
-1 pumped_hydro(lake).pump.flow(2)
+1 pumped_hydro(lake).turbine.flow(2)
= 5.0

c_e_balance(4)_:
+1 activation(0).up(4)
-1 activation(0).down(4)
-1 batteries(store).charge(4)
+1 batteries(store).discharge(4)
+1 pumped_hydro(lake).activation.up(4)
-1 pumped_hydro(lake).activation.down(4)
+1 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
-1 pumped_hydro(lake).pump.flow(2)
+1 pumped_hydro(lake).turbine.flow(2)
= 7.0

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

c_e_activation(0).pooled_up(0)_:
-3.0 thermal(diesel).commitment.on(0)
+1 thermal(diesel).output.above_min(0)
+1 activation(0).held_up(0)
= 0

c_e_activation(0).pooled_up(1)_:
-3.0 thermal(diesel).commitment.on(1)
+1 thermal(diesel).output.above_min(1)
+1 activation(0).held_up(1)
= 0

c_e_activation(0).pooled_up(2)_:
-3.0 thermal(diesel).commitment.on(2)
+1 thermal(diesel).output.above_min(2)
+1 activation(0).held_up(2)
= 0

c_e_activation(0).pooled_down(0)_:
-1 thermal(diesel).output.above_min(0)
+1 activation(0).held_down(0)
= 0

c_e_activation(0).pooled_down(1)_:
-1 thermal(diesel).output.above_min(1)
+1 activation(0).held_down(1)
= 0

c_e_activation(0).pooled_down(2)_:
-1 thermal(diesel).output.above_min(2)
+1 activation(0).held_down(2)
= 0

c_u_activation(0).up_limit(0)_:
+1 activation(0).up(0)
-1 activation(0).held_up(0)
<= 0

c_u_activation(0).up_limit(1)_:
+1 activation(0).up(1)
-1 activation(0).held_up(1)
<= 0

c_u_activation(0).up_limit(2)_:
+1 activation(0).up(2)
-1 activation(0).held_up(1)
<= 0

c_u_activation(0).up_limit(3)_:
+1 activation(0).up(3)
-1 activation(0).held_up(2)
<= 0

c_u_activation(0).up_limit(4)_:
+1 activation(0).up(4)
-1 activation(0).held_up(2)
<= 0

c_u_activation(0).down_limit(0)_:
+1 activation(0).down(0)
-1 activation(0).held_down(0)
<= 0

c_u_activation(0).down_limit(1)_:
+1 activation(0).down(1)
-1 activation(0).held_down(1)
<= 0

c_u_activation(0).down_limit(2)_:
+1 activation(0).down(2)
-1 activation(0).held_down(1)
<= 0

c_u_activation(0).down_limit(3)_:
+1 activation(0).down(3)
-1 activation(0).held_down(2)
<= 0

c_u_activation(0).down_limit(4)_:
+1 activation(0).down(4)
-1 activation(0).held_down(2)
<= 0

c_l_batteries(store).final_energy(3)_:
+1 batteries(store).energy(3)
>= 1.5

c_l_batteries(store).final_energy(4)_:
+1 batteries(store).energy(4)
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
-1 batteries(store).energy(0)
+1 batteries(store).energy(2)
= 0

c_e_batteries(store).energy_balance(3)_:
-0.9 batteries(store).charge(3)
+1 batteries(store).discharge(3)
-1 batteries(store).energy(1)
+1 batteries(store).energy(3)
= 0

c_e_batteries(store).energy_balance(4)_:
-0.9 batteries(store).charge(4)
+1 batteries(store).discharge(4)
-1 batteries(store).energy(2)
+1 batteries(store).energy(4)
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

c_u_batteries(store).up_limit(3)_:
-1 batteries(store).charge(3)
+1 batteries(store).discharge(3)
+1 batteries(store).reserve_up(3)
<= 2.0

c_u_batteries(store).up_limit(4)_:
-1 batteries(store).charge(4)
+1 batteries(store).discharge(4)
+1 batteries(store).reserve_up(4)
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

c_u_batteries(store).down_limit(3)_:
+1 batteries(store).charge(3)
-1 batteries(store).discharge(3)
+1 batteries(store).reserve_down(3)
<= 2.0

c_u_batteries(store).down_limit(4)_:
+1 batteries(store).charge(4)
-1 batteries(store).discharge(4)
+1 batteries(store).reserve_down(4)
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
-1 batteries(store).energy(0)
+1 batteries(store).reserve_up(2)
<= 0

c_u_batteries(store).up_energy(2,end)_:
-1 batteries(store).charge(2)
-1 batteries(store).energy(2)
+1 batteries(store).reserve_up(2)
<= 0

c_u_batteries(store).up_energy(3,start)_:
-1 batteries(store).charge(3)
-1 batteries(store).energy(1)
+1 batteries(store).reserve_up(3)
<= 0

c_u_batteries(store).up_energy(3,end)_:
-1 batteries(store).charge(3)
-1 batteries(store).energy(3)
+1 batteries(store).reserve_up(3)
<= 0

c_u_batteries(store).up_energy(4,start)_:
-1 batteries(store).charge(4)
-1 batteries(store).energy(2)
+1 batteries(store).reserve_up(4)
<= 0

c_u_batteries(store).up_energy(4,end)_:
-1 batteries(store).charge(4)
-1 batteries(store).energy(4)
+1 batteries(store).reserve_up(4)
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
+1 batteries(store).energy(0)
+0.9 batteries(store).reserve_down(2)
<= 3.0

c_u_batteries(store).down_room(2,end)_:
-0.9 batteries(store).discharge(2)
+1 batteries(store).energy(2)
+0.9 batteries(store).reserve_down(2)
<= 3.0

c_u_batteries(store).down_room(3,start)_:
-0.9 batteries(store).discharge(3)
+1 batteries(store).energy(1)
+0.9 batteries(store).reserve_down(3)
<= 3.0

c_u_batteries(store).down_room(3,end)_:
-0.9 batteries(store).discharge(3)
+1 batteries(store).energy(3)
+0.9 batteries(store).reserve_down(3)
<= 3.0

c_u_batteries(store).down_room(4,start)_:
-0.9 batteries(store).discharge(4)
+1 batteries(store).energy(2)
+0.9 batteries(store).reserve_down(4)
<= 3.0

c_u_batteries(store).down_room(4,end)_:
-0.9 batteries(store).discharge(4)
+1 batteries(store).energy(4)
+0.9 batteries(store).reserve_down(4)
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

c_u_batteries(store).one_way.forward_limit(3)_:
+1 batteries(store).discharge(3)
-2.0 batteries(store).one_way.is_forward(3)
<= 0

c_u_batteries(store).one_way.forward_limit(4)_:
+1 batteries(store).discharge(4)
-2.0 batteries(store).one_way.is_forward(4)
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

c_u_batteries(store).one_way.backward_limit(3)_:
+1 batteries(store).charge(3)
+2.0 batteries(store).one_way.is_forward(3)
<= 2.0

c_u_batteries(store).one_way.backward_limit(4)_:
+1 batteries(store).charge(4)
+2.0 batteries(store).one_way.is_forward(4)
<= 2.0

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

c_u_pumped_hydro(lake).activation.up_limit(0)_:
+1 pumped_hydro(lake).activation.up(0)
+1 pumped_hydro(lake).turbine.flow(0)
+2.0 pumped_hydro(lake).pump.on(0)
<= 2.0

c_u_pumped_hydro(lake).activation.up_limit(1)_:
+1 pumped_hydro(lake).activation.up(1)
+1 pumped_hydro(lake).turbine.flow(1)
+2.0 pumped_hydro(lake).pump.on(1)
<= 2.0

c_u_pumped_hydro(lake).activation.up_limit(2)_:
+1 pumped_hydro(lake).activation.up(2)
+1 pumped_hydro(lake).turbine.flow(1)
+2.0 pumped_hydro(lake).pump.on(1)
<= 2.0

c_u_pumped_hydro(lake).activation.up_limit(3)_:
+1 pumped_hydro(lake).activation.up(3)
+1 pumped_hydro(lake).turbine.flow(2)
+2.0 pumped_hydro(lake).pump.on(2)
<= 2.0

c_u_pumped_hydro(lake).activation.up_limit(4)_:
+1 pumped_hydro(lake).activation.up(4)
+1 pumped_hydro(lake).turbine.flow(2)
+2.0 pumped_hydro(lake).pump.on(2)
<= 2.0

c_u_pumped_hydro(lake).activation.down_limit(0)_:
+1 pumped_hydro(lake).activation.down(0)
+1 pumped_hydro(lake).pump.flow(0)
+2.0 pumped_hydro(lake).turbine.on(0)
<= 2.0

c_u_pumped_hydro(lake).activation.down_limit(1)_:
+1 pumped_hydro(lake).activation.down(1)
+1 pumped_hydro(lake).pump.flow(1)
+2.0 pumped_hydro(lake).turbine.on(1)
<= 2.0

c_u_pumped_hydro(lake).activation.down_limit(2)_:
+1 pumped_hydro(lake).activation.down(2)
+1 pumped_hydro(lake).pump.flow(1)
+2.0 pumped_hydro(lake).turbine.on(1)
<= 2.0

c_u_pumped_hydro(lake).activation.down_limit(3)_:
+1 pumped_hydro(lake).activation.down(3)
+1 pumped_hydro(lake).pump.flow(2)
+2.0 pumped_hydro(lake).turbine.on(2)
<= 2.0

c_u_pumped_hydro(lake).activation.down_limit(4)_:
+1 pumped_hydro(lake).activation.down(4)
+1 pumped_hydro(lake).pump.flow(2)
+2.0 pumped_hydro(lake).turbine.on(2)
<= 2.0

c_l_pumped_hydro(lake).activation.final_energy(3)_:
+1 pumped_hydro(lake).activation.level(3)
>= 2.0

c_l_pumped_hydro(lake).activation.final_energy(4)_:
+1 pumped_hydro(lake).activation.level(4)
>= 2.0

c_e_pumped_hydro(lake).activation.water_balance(0)_:
+1 pumped_hydro(lake).activation.up(0)
-0.8 pumped_hydro(lake).activation.down(0)
-0.8 pumped_hydro(lake).pump.flow(0)
+1 pumped_hydro(lake).turbine.flow(0)
+1 pumped_hydro(lake).activation.level(0)
= 2.0

c_e_pumped_hydro(lake).activation.water_balance(1)_:
+1 pumped_hydro(lake).activation.up(1)
-0.8 pumped_hydro(lake).activation.down(1)
-0.8 pumped_hydro(lake).pump.flow(1)
+1 pumped_hydro(lake).turbine.flow(1)
-1 pumped_hydro(lake).activation.level(0)
+1 pumped_hydro(lake).activation.level(1)
= 0

c_e_pumped_hydro(lake).activation.water_balance(2)_:
+1 pumped_hydro(lake).activation.up(2)
-0.8 pumped_hydro(lake).activation.down(2)
-0.8 pumped_hydro(lake).pump.flow(1)
+1 pumped_hydro(lake).turbine.flow(1)
-1 pumped_hydro(lake).activation.level(0)
+1 pumped_hydro(lake).activation.level(2)
= 0

c_e_pumped_hydro(lake).activation.water_balance(3)_:
+1 pumped_hydro(lake).activation.up(3)
-0.8 pumped_hydro(lake).activation.down(3)
-0.8 pumped_hydro(lake).pump.flow(2)
+1 pumped_hydro(lake).turbine.flow(2)
-1 pumped_hydro(lake).activation.level(1)
+1 pumped_hydro(lake).activation.level(3)
= 0

c_e_pumped_hydro(lake).activation.water_balance(4)_:
+1 pumped_hydro(lake).activation.up(4)
-0.8 pumped_hydro(lake).activation.down(4)
-0.8 pumped_hydro(lake).pump.flow(2)
+1 pumped_hydro(lake).turbine.flow(2)
-1 pumped_hydro(lake).activation.level(2)
+1 pumped_hydro(lake).activation.level(4)
= 0

c_u_pumped_hydro(lake).activation.one_way.forward_limit(0)_:
+1 pumped_hydro(lake).activation.up(0)
-2.0 pumped_hydro(lake).activation.one_way.is_forward(0)
<= 0

c_u_pumped_hydro(lake).activation.one_way.forward_limit(1)_:
+1 pumped_hydro(lake).activation.up(1)
-2.0 pumped_hydro(lake).activation.one_way.is_forward(1)
<= 0

c_u_pumped_hydro(lake).activation.one_way.forward_limit(2)_:
+1 pumped_hydro(lake).activation.up(2)
-2.0 pumped_hydro(lake).activation.one_way.is_forward(2)
<= 0

c_u_pumped_hydro(lake).activation.one_way.forward_limit(3)_:
+1 pumped_hydro(lake).activation.up(3)
-2.0 pumped_hydro(lake).activation.one_way.is_forward(3)
<= 0

c_u_pumped_hydro(lake).activation.one_way.forward_limit(4)_:
+1 pumped_hydro(lake).activation.up(4)
-2.0 pumped_hydro(lake).activation.one_way.is_forward(4)
<= 0

c_u_pumped_hydro(lake).activation.one_way.backward_limit(0)_:
+1 pumped_hydro(lake).activation.down(0)
+2.0 pumped_hydro(lake).activation.one_way.is_forward(0)
<= 2.0

c_u_pumped_hydro(lake).activation.one_way.backward_limit(1)_:
+1 pumped_hydro(lake).activation.down(1)
+2.0 pumped_hydro(lake).activation.one_way.is_forward(1)
<= 2.0

c_u_pumped_hydro(lake).activation.one_way.backward_limit(2)_:
+1 pumped_hydro(lake).activation.down(2)
+2.0 pumped_hydro(lake).activation.one_way.is_forward(2)
<= 2.0

c_u_pumped_hydro(lake).activation.one_way.backward_limit(3)_:
+1 pumped_hydro(lake).activation.down(3)
+2.0 pumped_hydro(lake).activation.one_way.is_forward(3)
<= 2.0

c_u_pumped_hydro(lake).activation.one_way.backward_limit(4)_:
+1 pumped_hydro(lake).activation.down(4)
+2.0 pumped_hydro(lake).activation.one_way.is_forward(4)
<= 2.0

c_u_risk.tail(0)_:
+180.0 activation(0).up(0)
+180.0 activation(0).up(1)
+180.0 activation(0).up(3)
-180.0 activation(0).down(0)
-180.0 activation(0).down(1)
-180.0 activation(0).down(3)
+2.0 batteries(store).charge(0)
+2.0 batteries(store).charge(1)
+2.0 batteries(store).charge(3)
+2.0 batteries(store).discharge(0)
+2.0 batteries(store).discharge(1)
+2.0 batteries(store).discharge(3)
-1 risk.excess(0)
-1 risk.threshold
<= 0

c_u_risk.tail(1)_:
+180.0 activation(0).up(0)
+180.0 activation(0).up(2)
+180.0 activation(0).up(4)
-180.0 activation(0).down(0)
-180.0 activation(0).down(2)
-180.0 activation(0).down(4)
+2.0 batteries(store).charge(0)
+2.0 batteries(store).charge(2)
+2.0 batteries(store).charge(4)
+2.0 batteries(store).discharge(0)
+2.0 batteries(store).discharge(2)
+2.0 batteries(store).discharge(4)
-1 risk.excess(1)
-1 risk.threshold
<= 0

bounds
   0 <= activation(0).up(0) <= +inf
   0 <= activation(0).up(1) <= +inf
   0 <= activation(0).up(2) <= +inf
   0 <= activation(0).up(3) <= +inf
   0 <= activation(0).up(4) <= +inf
   0 <= activation(0).down(0) <= +inf
   0 <= activation(0).down(1) <= +inf
   0 <= activation(0).down(2) <= +inf
   0 <= activation(0).down(3) <= +inf
   0 <= activation(0).down(4) <= +inf
   0 <= batteries(store).charge(0) <= 2.0
   0 <= batteries(store).charge(1) <= 2.0
   0 <= batteries(store).charge(2) <= 2.0
   0 <= batteries(store).charge(3) <= 2.0
   0 <= batteries(store).charge(4) <= 2.0
   0 <= batteries(store).discharge(0) <= 2.0
   0 <= batteries(store).discharge(1) <= 2.0
   0 <= batteries(store).discharge(2) <= 2.0
   0 <= batteries(store).discharge(3) <= 2.0
   0 <= batteries(store).discharge(4) <= 2.0
   0 <= pumped_hydro(lake).activation.up(0) <= +inf
   0 <= pumped_hydro(lake).activation.up(1) <= +inf
   0 <= pumped_hydro(lake).activation.up(2) <= +inf
   0 <= pumped_hydro(lake).activation.up(3) <= +inf
   0 <= pumped_hydro(lake).activation.up(4) <= +inf
   0 <= pumped_hydro(lake).activation.down(0) <= +inf
   0 <= pumped_hydro(lake).activation.down(1) <= +inf
   0 <= pumped_hydro(lake).activation.down(2) <= +inf
   0 <= pumped_hydro(lake).activation.down(3) <= +inf
   0 <= pumped_hydro(lake).activation.down(4) <= +inf
   0 <= risk.excess(0) <= +inf
   0 <= risk.excess(1) <= +inf
   -inf <= risk.threshold <= +inf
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
   0 <= pumped_hydro(lake).turbine.flow(0) <= 2.0
   0 <= pumped_hydro(lake).turbine.flow(1) <= 2.0
   0 <= pumped_hydro(lake).turbine.flow(2) <= 2.0
   0 <= activation(0).held_up(0) <= +inf
   0 <= activation(0).held_up(1) <= +inf
   0 <= activation(0).held_up(2) <= +inf
   0 <= activation(0).held_down(0) <= +inf
   0 <= activation(0).held_down(1) <= +inf
   0 <= activation(0).held_down(2) <= +inf
   0.0 <= batteries(store).energy(0) <= 3.0
   0.0 <= batteries(store).energy(1) <= 3.0
   0.0 <= batteries(store).energy(2) <= 3.0
   0.0 <= batteries(store).energy(3) <= 3.0
   0.0 <= batteries(store).energy(4) <= 3.0
   0 <= batteries(store).reserve_up(0) <= +inf
   0 <= batteries(store).reserve_up(1) <= +inf
   0 <= batteries(store).reserve_up(2) <= +inf
   0 <= batteries(store).reserve_up(3) <= +inf
   0 <= batteries(store).reserve_up(4) <= +inf
   0 <= batteries(store).reserve_down(0) <= +inf
   0 <= batteries(store).reserve_down(1) <= +inf
   0 <= batteries(store).reserve_down(2) <= +inf
   0 <= batteries(store).reserve_down(3) <= +inf
   0 <= batteries(store).reserve_down(4) <= +inf
   0 <= batteries(store).one_way.is_forward(0) <= 1
   0 <= batteries(store).one_way.is_forward(1) <= 1
   0 <= batteries(store).one_way.is_forward(2) <= 1
   0 <= batteries(store).one_way.is_forward(3) <= 1
   0 <= batteries(store).one_way.is_forward(4) <= 1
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
   0.0 <= pumped_hydro(lake).activation.level(0) <= 4.0
   0.0 <= pumped_hydro(lake).activation.level(1) <= 4.0
   0.0 <= pumped_hydro(lake).activation.level(2) <= 4.0
   0.0 <= pumped_hydro(lake).activation.level(3) <= 4.0
   0.0 <= pumped_hydro(lake).activation.level(4) <= 4.0
   0 <= pumped_hydro(lake).activation.one_way.is_forward(0) <= 1
   0 <= pumped_hydro(lake).activation.one_way.is_forward(1) <= 1
   0 <= pumped_hydro(lake).activation.one_way.is_forward(2) <= 1
   0 <= pumped_hydro(lake).activation.one_way.is_forward(3) <= 1
   0 <= pumped_hydro(lake).activation.one_way.is_forward(4) <= 1
general
  thermal(diesel).commitment.on(0)
  thermal(diesel).commitment.on(1)
  thermal(diesel).commitment.on(2)
binary
  batteries(store).one_way.is_forward(0)
  batteries(store).one_way.is_forward(1)
  batteries(store).one_way.is_forward(2)
  batteries(store).one_way.is_forward(3)
  batteries(store).one_way.is_forward(4)
  pumped_hydro(lake).turbine.on(0)
  pumped_hydro(lake).turbine.on(1)
  pumped_hydro(lake).turbine.on(2)
  pumped_hydro(lake).pump.on(0)
  pumped_hydro(lake).pump.on(1)
  pumped_hydro(lake).pump.on(2)
  pumped_hydro(lake).activation.one_way.is_forward(0)
  pumped_hydro(lake).activation.one_way.is_forward(1)
  pumped_hydro(lake).activation.one_way.is_forward(2)
  pumped_hydro(lake).activation.one_way.is_forward(3)
  pumped_hydro(lake).activation.one_way.is_forward(4)
end
