% Declares mddc's annotation, so that an annotated model also runs without mddc: include
% "autotable.mzn";
annotation presolve(ann: method);
annotation autotable;
annotation autotable(ann: strategy);
annotation instance;
annotation model;
annotation calls;
