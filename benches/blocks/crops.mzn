% Crop rotation: what each field grows in each year, for the most profit, when the markets take only so much.
enum Crop = {Wheat, Barley, Rape, Beet, Beans, Clover};
int: n;  % The number of fields.
set of int: Field = 1..n;
set of int: Year = 1..12;
function int: scatter(int: a, int: b, int: top) = (a * 7919 + b * 104729 + a * b * 31) mod 1009 mod top;
array[Field] of int: acres = [4 + scatter(f, 0, 9) | f in Field];
array[Crop] of int: margin = [60, 40, 55, 80, 25, 5];
array[Crop] of int: nitrogen = [-3, -2, -2, -4, 3, 5];
array[Crop] of int: pause = [1, 0, 3, 3, 4, 0];
array[Crop] of int: percent = [30, 25, 12, 10, 15, 100];

array[Year, Field] of var Crop: crop;

constraint forall(f in Field, y in Year, c in Crop, later in y + 1..min(max(Year), y + pause[c]))(
  crop[y, f] = c -> crop[later, f] != c);
constraint forall(f in Field, y in Year)(sum(past in 1..y)(nitrogen[crop[past, f]]) >= -6 - scatter(f, 1, 5));
constraint forall(y in Year, c in Crop)(
  100 * sum(f in Field)(acres[f] * (crop[y, f] = c)) <= (percent[c] + scatter(y, c, 6)) * sum(acres));
solve maximize sum(y in Year, f in Field, c in Crop)(acres[f] * (margin[c] + scatter(f, c + 10 * y, 15)) * (crop[y, f] = c));
