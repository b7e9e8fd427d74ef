# One libFuzzer program for each reader. scripts/fuzz configures the whole build with Clang and the sanitizers.
foreach(input IN ITEMS text xml study property)
  add_executable(fuzz_${input} ${input}.cpp)
  own_target(fuzz_${input})
  target_link_libraries(fuzz_${input} PRIVATE eb_reader eb_typing eb_study)
  target_link_options(fuzz_${input} PRIVATE -fsanitize=fuzzer)
  target_precompile_headers(fuzz_${input} REUSE_FROM common_headers)
endforeach()
