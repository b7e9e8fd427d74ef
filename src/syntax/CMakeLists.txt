add_stage(syntax USES eb_numbers)
