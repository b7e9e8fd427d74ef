add_stage(instance USES eb_reader eb_typing eb_symbolic eb_study TESTS_USE eb_analysis)
