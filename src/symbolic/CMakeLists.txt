add_stage(symbolic USES eb_evaluator z3)
