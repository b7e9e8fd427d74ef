find_package(nlohmann_json REQUIRED)
add_stage(analysis USES eb_driver eb_solver eb_verify nlohmann_json::nlohmann_json)
