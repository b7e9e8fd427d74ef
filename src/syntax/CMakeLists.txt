add_stage(syntax USES eb_numbers TESTS_USE eb_reader)
