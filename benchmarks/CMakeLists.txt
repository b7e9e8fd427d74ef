find_package(benchmark REQUIRED)
add_executable(solver_benchmarks kernels.cpp queries.cpp)
own_target(solver_benchmarks)
target_link_libraries(solver_benchmarks PRIVATE eb_solver benchmark::benchmark_main)
