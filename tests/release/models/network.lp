\* Source Pyomo model name=case *\

min 
objective:
+10.0 thermal(cheap).output.above_min(0)
+10.0 thermal(cheap).output.above_min(1)
+40.0 thermal(dear).output.above_min(0)
+40.0 thermal(dear).output.above_min(1)

s.t.

c_e_balance(0)_:
+1 thermal(cheap).output.above_min(0)
+1 thermal(dear).output.above_min(0)
= 30.0

c_e_balance(1)_:
+1 thermal(cheap).output.above_min(1)
+1 thermal(dear).output.above_min(1)
= 90.0

c_e_thermal(cheap).commitment.transition(1)_:
-1 thermal(cheap).commitment.on(0)
+1 thermal(cheap).commitment.on(1)
-1 thermal(cheap).commitment.starts(1)
+1 thermal(cheap).commitment.stops(1)
= 0

c_u_thermal(cheap).commitment.min_up(0)_:
-1 thermal(cheap).commitment.on(0)
+1 thermal(cheap).commitment.starts(0)
<= 0

c_u_thermal(cheap).commitment.min_up(1)_:
-1 thermal(cheap).commitment.on(1)
+1 thermal(cheap).commitment.starts(1)
<= 0

c_u_thermal(cheap).commitment.min_down(0)_:
+1 thermal(cheap).commitment.on(0)
+1 thermal(cheap).commitment.stops(0)
<= 1

c_u_thermal(cheap).commitment.min_down(1)_:
+1 thermal(cheap).commitment.on(1)
+1 thermal(cheap).commitment.stops(1)
<= 1

c_u_thermal(cheap).output.capacity(0)_:
-100.0 thermal(cheap).commitment.on(0)
+1 thermal(cheap).output.above_min(0)
<= 0

c_u_thermal(cheap).output.capacity(1)_:
-100.0 thermal(cheap).commitment.on(1)
+1 thermal(cheap).output.above_min(1)
<= 0

c_e_thermal(dear).commitment.transition(1)_:
-1 thermal(dear).commitment.on(0)
+1 thermal(dear).commitment.on(1)
-1 thermal(dear).commitment.starts(1)
+1 thermal(dear).commitment.stops(1)
= 0

c_u_thermal(dear).commitment.min_up(0)_:
-1 thermal(dear).commitment.on(0)
+1 thermal(dear).commitment.starts(0)
<= 0

c_u_thermal(dear).commitment.min_up(1)_:
-1 thermal(dear).commitment.on(1)
+1 thermal(dear).commitment.starts(1)
<= 0

c_u_thermal(dear).commitment.min_down(0)_:
+1 thermal(dear).commitment.on(0)
+1 thermal(dear).commitment.stops(0)
<= 1

c_u_thermal(dear).commitment.min_down(1)_:
+1 thermal(dear).commitment.on(1)
+1 thermal(dear).commitment.stops(1)
<= 1

c_u_thermal(dear).output.capacity(0)_:
-100.0 thermal(dear).commitment.on(0)
+1 thermal(dear).output.above_min(0)
<= 0

c_u_thermal(dear).output.capacity(1)_:
-100.0 thermal(dear).commitment.on(1)
+1 thermal(dear).output.above_min(1)
<= 0

c_e_line_limits.supply_sum(a,0)_:
-1 thermal(cheap).output.above_min(0)
+1 line_limits.supply(a,0)
= 0

c_e_line_limits.supply_sum(a,1)_:
-1 thermal(cheap).output.above_min(1)
+1 line_limits.supply(a,1)
= 0

c_e_line_limits.supply_sum(c,0)_:
-1 thermal(dear).output.above_min(0)
+1 line_limits.supply(c,0)
= 0

c_e_line_limits.supply_sum(c,1)_:
-1 thermal(dear).output.above_min(1)
+1 line_limits.supply(c,1)
= 0

r_l_line_limits.limit(a_b,,0)_:
+0.33333333333333326 line_limits.supply(a,0)
>= -100.0

r_u_line_limits.limit(a_b,,0)_:
+0.33333333333333326 line_limits.supply(a,0)
<= 100.0

r_l_line_limits.limit(a_b,,1)_:
+0.33333333333333326 line_limits.supply(a,1)
>= -100.0

r_u_line_limits.limit(a_b,,1)_:
+0.33333333333333326 line_limits.supply(a,1)
<= 100.0

r_l_line_limits.limit(a_b,a_c,0)_:
+0.9999999999999997 line_limits.supply(a,0)
>= -100.0

r_u_line_limits.limit(a_b,a_c,0)_:
+0.9999999999999997 line_limits.supply(a,0)
<= 100.0

r_l_line_limits.limit(a_b,a_c,1)_:
+0.9999999999999997 line_limits.supply(a,1)
>= -100.0

r_u_line_limits.limit(a_b,a_c,1)_:
+0.9999999999999997 line_limits.supply(a,1)
<= 100.0

r_l_line_limits.limit(b_c,,0)_:
+0.33333333333333326 line_limits.supply(a,0)
>= -100.0

r_u_line_limits.limit(b_c,,0)_:
+0.33333333333333326 line_limits.supply(a,0)
<= 100.0

r_l_line_limits.limit(b_c,,1)_:
+0.33333333333333326 line_limits.supply(a,1)
>= -100.0

r_u_line_limits.limit(b_c,,1)_:
+0.33333333333333326 line_limits.supply(a,1)
<= 100.0

r_l_line_limits.limit(b_c,a_c,0)_:
+0.9999999999999997 line_limits.supply(a,0)
>= -100.0

r_u_line_limits.limit(b_c,a_c,0)_:
+0.9999999999999997 line_limits.supply(a,0)
<= 100.0

r_l_line_limits.limit(b_c,a_c,1)_:
+0.9999999999999997 line_limits.supply(a,1)
>= -100.0

r_u_line_limits.limit(b_c,a_c,1)_:
+0.9999999999999997 line_limits.supply(a,1)
<= 100.0

r_l_line_limits.limit(a_c,,0)_:
+1.6666666666666665 line_limits.supply(a,0)
>= -100.0

r_u_line_limits.limit(a_c,,0)_:
+1.6666666666666665 line_limits.supply(a,0)
<= 100.0

r_l_line_limits.limit(a_c,,1)_:
+1.6666666666666665 line_limits.supply(a,1)
>= -100.0

r_u_line_limits.limit(a_c,,1)_:
+1.6666666666666665 line_limits.supply(a,1)
<= 100.0

r_l_line_limits.limit(a_c,a_b,0)_:
+2.4999999999999996 line_limits.supply(a,0)
>= -100.0

r_u_line_limits.limit(a_c,a_b,0)_:
+2.4999999999999996 line_limits.supply(a,0)
<= 100.0

r_l_line_limits.limit(a_c,a_b,1)_:
+2.4999999999999996 line_limits.supply(a,1)
>= -100.0

r_u_line_limits.limit(a_c,a_b,1)_:
+2.4999999999999996 line_limits.supply(a,1)
<= 100.0

r_l_line_limits.limit(a_c,b_c,0)_:
+2.4999999999999996 line_limits.supply(a,0)
>= -100.0

r_u_line_limits.limit(a_c,b_c,0)_:
+2.4999999999999996 line_limits.supply(a,0)
<= 100.0

r_l_line_limits.limit(a_c,b_c,1)_:
+2.4999999999999996 line_limits.supply(a,1)
>= -100.0

r_u_line_limits.limit(a_c,b_c,1)_:
+2.4999999999999996 line_limits.supply(a,1)
<= 100.0

bounds
   0.0 <= thermal(cheap).commitment.on(0) <= 1.0
   0.0 <= thermal(cheap).commitment.on(1) <= 1.0
   0 <= thermal(cheap).output.above_min(0) <= 100.0
   0 <= thermal(cheap).output.above_min(1) <= 100.0
   0 <= thermal(cheap).commitment.starts(0) <= 0
   0 <= thermal(cheap).commitment.starts(1) <= 1
   0 <= thermal(cheap).commitment.stops(0) <= 0
   0 <= thermal(cheap).commitment.stops(1) <= 1
   0.0 <= thermal(dear).commitment.on(0) <= 1.0
   0.0 <= thermal(dear).commitment.on(1) <= 1.0
   0 <= thermal(dear).output.above_min(0) <= 100.0
   0 <= thermal(dear).output.above_min(1) <= 100.0
   0 <= thermal(dear).commitment.starts(0) <= 0
   0 <= thermal(dear).commitment.starts(1) <= 1
   0 <= thermal(dear).commitment.stops(0) <= 0
   0 <= thermal(dear).commitment.stops(1) <= 1
   -inf <= line_limits.supply(a,0) <= +inf
   -inf <= line_limits.supply(a,1) <= +inf
   -inf <= line_limits.supply(c,0) <= +inf
   -inf <= line_limits.supply(c,1) <= +inf
general
  thermal(cheap).commitment.on(0)
  thermal(cheap).commitment.on(1)
  thermal(dear).commitment.on(0)
  thermal(dear).commitment.on(1)
end
