add_stage(symbolic USES eb_evaluator z3 TESTS_USE eb_analysis)
