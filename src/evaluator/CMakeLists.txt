add_stage(evaluator USES eb_syntax TESTS_USE eb_analysis)
