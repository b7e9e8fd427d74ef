add_stage(markov USES eb_numbers)
