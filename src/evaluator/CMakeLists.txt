add_stage(evaluator USES eb_syntax TESTS_USE eb_reader eb_typing)
