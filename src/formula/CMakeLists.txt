add_stage(formula USES eb_solver flint mpfr)
