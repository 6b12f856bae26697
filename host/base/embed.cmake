# stackloft_embed(TARGET NAME FILE [INCLUDES HEADER...])
#
# Compiles FILE into TARGET as `const char NAME[]`, with a NUL after it, and `const size_t
# NAME_size`. "embedded/NAME.h" declares both. With INCLUDES, FILE is C text: its first #include of
# each HEADER, by a path from the project's root or from host/, is replaced by that header's text,
# and later ones are dropped. The function runs this same file as a script at build time.

if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(stackloft_embed target name file)
    cmake_parse_arguments(PARSE_ARGV 3 embed "" "" INCLUDES)
    set(stem ${PROJECT_BINARY_DIR}/generated/embedded/${name})
    get_filename_component(file ${file} ABSOLUTE BASE_DIR ${PROJECT_SOURCE_DIR})
    file(CONFIGURE OUTPUT ${stem}.h CONTENT
         "#include <stddef.h>\nextern const char ${name}[];\nextern const size_t ${name}_size;\n")
    add_custom_command(OUTPUT ${stem}.c
      COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DINPUT=${file} -DOUTPUT=${stem}.c
              -DROOT=${PROJECT_SOURCE_DIR} "-DHEADERS=${embed_INCLUDES}"
              -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${file} ${embed_INCLUDES} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      COMMENT "Embedding ${name}" VERBATIM)
    target_sources(${target} PRIVATE ${stem}.c)
  endfunction()
  return()
endif()

cmake_minimum_required(VERSION 3.18)

# Sets `text` to the file with its includes resolved. #line keeps a compiler's messages true.
function(resolve path)
  file(READ ${path} rest)
  file(RELATIVE_PATH shown ${ROOT} ${path})
  set(done "#line 1 \"${shown}\"")
  string(PREPEND rest "\n")
  set(line 0)
  while(rest MATCHES "\n#include \"([^\"]+)\"[^\n]*")
    set(directive "${CMAKE_MATCH_0}")
    set(header ${ROOT}/${CMAKE_MATCH_1})
    if(NOT header IN_LIST HEADERS)
      set(header ${ROOT}/host/${CMAKE_MATCH_1})
    endif()
    if(NOT header IN_LIST HEADERS)
      message(FATAL_ERROR "${shown} includes ${CMAKE_MATCH_1}, which is not among INCLUDES")
    endif()
    string(FIND "${rest}" "${directive}" start)
    string(LENGTH "${directive}" length)
    math(EXPR end "${start} + ${length}")
    string(SUBSTRING "${rest}" 0 ${start} before)
    string(SUBSTRING "${rest}" ${end} -1 rest)
    string(REGEX REPLACE "[^\n]" "" breaks "${before}")
    string(LENGTH "${breaks}" count)
    math(EXPR line "${line} + ${count} + 1")
    math(EXPR next "${line} + 1")
    set(text "")
    if(NOT header IN_LIST seen)
      list(APPEND seen ${header})
      resolve(${header})
    endif()
    string(APPEND done "${before}\n${text}\n#line ${next} \"${shown}\"")
  endwhile()
  set(text "${done}${rest}" PARENT_SCOPE)
  set(seen "${seen}" PARENT_SCOPE)
endfunction()

if(HEADERS)
  resolve(${INPUT})
  string(HEX "${text}" bytes)
else()
  file(READ ${INPUT} bytes HEX)
endif()
string(REPEAT "." 32 row)
string(REGEX REPLACE "${row}" "\\0\n" bytes "${bytes}")
string(REGEX REPLACE "[0-9a-f][0-9a-f]" "'\\\\x\\0'," bytes "${bytes}")
file(WRITE ${OUTPUT} "#include \"${NAME}.h\"\nconst char ${NAME}[] = {\n${bytes}0};\n"
                     "const size_t ${NAME}_size = sizeof ${NAME} - 1;\n")
