find_package(tomlplusplus REQUIRED)
add_stage(study USES eb_syntax tomlplusplus::tomlplusplus)
