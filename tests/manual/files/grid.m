function mpc = grid
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3 2 0 0 0 1 1 0 33 1 1.1 0.9;
  2 1 3 0 0 0 1 1 0 33 1 1.1 0.9;
];
mpc.branch = [
  1 2 0 0.1 0 10 0 0 0 0 1 -360 360;
  1 2 0 0.1 0 10 0 0 0 0 1 -360 360;
];
