% Shipping parcels. It shows a cost function over an enum, a Boolean and integers, with its data in JSON.
%
% Each parcel gets a carrier and a number of boxes, and may be insured. Uninsured parcels add to a shared risk.
enum Carrier;
enum Parcel;
array[Carrier] of int: base;       % The price of the first box.
array[Carrier] of int: box_limit;  % The kilograms in one box.
array[Carrier] of int: capacity;   % The boxes that it can take in all.
array[Parcel] of int: weight;
int: max_risk;

array[Parcel] of var Carrier: carrier;
array[Parcel] of var bool: insured;
array[Parcel] of var 1..6: boxes;
array[Parcel] of var 0..400: cost;

predicate tariff(var Carrier: c, var bool: insure, var 1..6: n, int: kg, var 0..400: price) :: presolve(autotable) =
  let { var int: freight = base[c] + (n - 1) * (base[c] * 2 div 3) + kg div n } in
  n * box_limit[c] >= kg /\ price = freight + if insure then max(5, freight div 4) else 0 endif;

constraint forall(p in Parcel)(tariff(carrier[p], insured[p], boxes[p], weight[p], cost[p]));
constraint forall(c in Carrier)(sum(p in Parcel)(boxes[p] * (carrier[p] = c)) <= capacity[c]);
constraint sum(p in Parcel)(weight[p] * (not insured[p])) <= max_risk;

solve :: int_search(cost, first_fail, indomain_min) minimize sum(cost);
output ["carrier = \(carrier);\ninsured = \(insured);\nboxes = \(boxes);\n% total \(sum(cost))\n"];
