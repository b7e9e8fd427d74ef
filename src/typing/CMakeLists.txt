add_stage(typing USES eb_syntax TESTS_USE eb_reader)
