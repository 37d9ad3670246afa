include "mddc-refuses-to-compile.mzn";
