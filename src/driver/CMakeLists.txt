add_stage(driver USES eb_translators TESTS_USE eb_analysis)
