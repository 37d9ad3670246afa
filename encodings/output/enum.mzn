% An enum's members as integers, without an implicit coercion.
function var int: mddc_int(var $$E: x) = x;
function int: mddc_int($$E: x) = x;
function var set of int: mddc_int_set(var set of $$E: x) = x;
function set of int: mddc_int_set(set of $$E: x) = x;
function var opt int: mddc_int_opt(var opt $$E: x) = x;
function opt int: mddc_int_opt(opt $$E: x) = x;
