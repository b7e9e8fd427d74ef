add_stage(verify USES eb_explorer)
