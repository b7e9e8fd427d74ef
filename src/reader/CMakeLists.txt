find_program(ANTLR4 antlr4 REQUIRED)
find_path(ANTLR4_INCLUDE antlr4-runtime.h PATH_SUFFIXES antlr4-runtime REQUIRED)
find_package(pugixml REQUIRED)

set(parser_dir ${generated_dir}/grammar)
set(parser_sources)
function(generate_parser grammar)
  list(TRANSFORM ARGN PREPEND ${parser_dir}/ OUTPUT_VARIABLE outputs)
  add_custom_command(OUTPUT ${outputs} DEPENDS ${PROJECT_SOURCE_DIR}/grammar/${grammar}
    COMMAND ${ANTLR4} -Dlanguage=Cpp -encoding UTF-8 -no-listener -Werror -package grammar -o ${parser_dir} ${grammar}
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/grammar VERBATIM)
  set(parser_sources ${parser_sources} ${outputs} PARENT_SCOPE)
endfunction()
generate_parser(FormulaParser.g4 FormulaParser.cpp FormulaParser.h)
generate_parser(ComponentParser.g4 ComponentParser.cpp ComponentParser.h)
generate_parser(Property.g4 PropertyParser.cpp PropertyParser.h PropertyLexer.cpp PropertyLexer.h)

# The runtime's main header, without one that the parsers do not need and that Clang refuses to compile.
file(READ ${ANTLR4_INCLUDE}/antlr4-runtime.h runtime_header)
string(REPLACE "#include \"misc/InterpreterDataReader.h\"" "" runtime_header "${runtime_header}")
file(CONFIGURE OUTPUT ${parser_dir}/antlr4-runtime.h CONTENT "${runtime_header}" @ONLY)

add_library(eb_grammar STATIC ${parser_sources})
target_include_directories(eb_grammar SYSTEM PUBLIC ${parser_dir} ${ANTLR4_INCLUDE})
target_compile_options(eb_grammar PRIVATE -fno-char8_t -w)
target_link_libraries(eb_grammar PUBLIC antlr4-runtime)
set_target_properties(eb_grammar PROPERTIES UNITY_BUILD ON)

add_stage(reader USES eb_syntax eb_grammar pugixml::pugixml zip)
