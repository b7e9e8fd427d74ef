add_stage(verify USES eb_explorer TESTS_USE eb_analysis)
