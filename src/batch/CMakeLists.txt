find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
add_stage(batch USES eb_base nlohmann_json::nlohmann_json Threads::Threads)
