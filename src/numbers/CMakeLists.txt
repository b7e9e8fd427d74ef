add_stage(numbers USES eb_base gmpxx gmp)
