"""The mixed integer programs, on Pyomo and HiGHS."""
