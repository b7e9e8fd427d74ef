add_stage(driver USES eb_translators)
